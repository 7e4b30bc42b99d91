namespace LayeredConfig.Sources;

/// <summary>What an entry does to the structure of its layer.</summary>
internal enum EntryKind : byte
{
    Value,

    /// <summary>Names a section from the root. The keys that follow are in it, up to the next header.</summary>
    Header,

    BeginObject,
    BeginArray,

    /// <summary>An included file, which starts at the root.</summary>
    BeginInclude,

    /// <summary>Closes the latest object, array or include.</summary>
    End,

    /// <summary>A value that has already been reported as wrong.</summary>
    FailedValue,

    /// <summary>A header that has already been reported as wrong. The keys under it are passed over.</summary>
    FailedHeader,
}
