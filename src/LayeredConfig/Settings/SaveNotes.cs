namespace LayeredConfig.Settings;

/// <summary>What a save knows of a <see cref="Setting"/>. Dumps and explanations have none of it.</summary>
internal sealed record SaveNotes
{
    public static readonly SaveNotes None = new();

    /// <summary>The update decided this value.</summary>
    public bool IsChosen { get; init; }

    /// <summary>No layer is to give it, whatever its default then is.</summary>
    public bool IsUnset { get; init; }

    /// <summary>The file's text for it is not a value of its type.</summary>
    public bool HasFailed { get; init; }

    /// <summary>This value as a file has it, where the setting's text is what binding made of that.</summary>
    public Setting? AsWritten { get; init; }

    /// <summary>The keys that the file has in this object and that no update sets. They go wherever the object is written.</summary>
    public IReadOnlyList<Setting> UnknownKeys { get; init; } = [];

    /// <summary>How the file's dialect writes the text, if that is not the default one.</summary>
    public string? InDialect { get; init; }

    /// <summary>An element or an entry that has no text in the file so far.</summary>
    public bool IsNew { get; init; }

    /// <summary>The index or the key that its text has in the file so far.</summary>
    public string? MovedFrom { get; init; }
}
