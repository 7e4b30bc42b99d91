namespace LayeredConfig.Settings;

/// <summary>What a save knows of a <see cref="Setting"/>. Dumps and explanations have none of it.</summary>
/// <param name="UnknownKeys">The keys that the file has in this object and that no update sets. They go wherever the object is written.</param>
/// <param name="IsChosen">The update decided this value.</param>
/// <param name="IsUnset">No layer is to give it, whatever its default then is.</param>
/// <param name="HasFailed">The file's text for it is not a value of its type.</param>
/// <param name="AsWritten">This value as a file has it, where the setting's text is what binding made of that.</param>
/// <param name="InDialect">How the file's dialect writes the text, if that is not the default one.</param>
/// <param name="IsNew">An element or an entry that has no text in the file so far.</param>
/// <param name="MovedFrom">The index or the key that its text has in the file so far.</param>
internal sealed record SaveNotes(
    IReadOnlyList<Setting> UnknownKeys, bool IsChosen = false, bool IsUnset = false, bool HasFailed = false,
    Setting? AsWritten = null, string? InDialect = null, bool IsNew = false, string? MovedFrom = null)
{
    public static readonly SaveNotes None = new(UnknownKeys: []);
}
