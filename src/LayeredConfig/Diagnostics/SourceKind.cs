namespace LayeredConfig.Diagnostics;

/// <summary>How a source writes its keys, and so how a message spells them.</summary>
internal enum Notation
{
    File,
    Variable,
    Flag,

    /// <summary>Whole keys with colons, as another provider gives them.</summary>
    Colons,
}

/// <summary>Who reads a source, which decides what a key that no bound type has is worth.</summary>
internal enum Audience
{
    /// <summary>It was written for this program, so every key must be known.</summary>
    Program,

    /// <summary>Other components of the app read it too, by the stock stack's rules.</summary>
    App,

    /// <summary>It may be meant for anything at all.</summary>
    Anyone,
}

/// <summary>How a source behaves. Whoever reads a source picks its kind; all other code asks for a trait, and never for the kind.</summary>
internal sealed class SourceKind(Notation notation, Audience audience)
{
    /// <summary>A file or a text that the program or its user named.</summary>
    public static SourceKind NamedFile { get; } = new(Notation.File, Audience.Program);

    /// <summary>A file such as appsettings.json.</summary>
    public static SourceKind SharedFile { get; } = new(Notation.File, Audience.App);

    /// <summary>Another configuration provider.</summary>
    public static SourceKind Provider { get; } = new(Notation.Colons, Audience.App);

    /// <summary>A file in a folder of one file a key.</summary>
    public static SourceKind SecretFile { get; } = new(Notation.Colons, Audience.App) { HasLooseNames = true };

    /// <summary>A variable under the program's prefix.</summary>
    public static SourceKind Variable { get; } = new(Notation.Variable, Audience.Program) { ToleratesUnknownKeys = true };

    /// <summary>A variable with no prefix.</summary>
    public static SourceKind AmbientVariable { get; } = new(Notation.Variable, Audience.Anyone) { ToleratesUnknownKeys = true };

    /// <summary>An argument on the command line.</summary>
    public static SourceKind Argument { get; } = new(Notation.Flag, Audience.Program);

    /// <summary>A write through the <c>IConfiguration</c> indexer.</summary>
    public static SourceKind Write { get; } = new(Notation.Colons, Audience.Anyone) { ToleratesUnknownKeys = true, ReplacesDictionaries = false };

    public Notation Notation => notation;

    public Audience Audience => audience;

    /// <summary>An unknown key is a warning, unless the program chooses otherwise.</summary>
    public bool ToleratesUnknownKeys { get; private init; }

    /// <summary>Its keys for a dictionary that is replaced whole are a new dictionary.</summary>
    public bool ReplacesDictionaries { get; private init; } = true;

    /// <summary>It cannot spell every name, or is typed from memory, so a name may mean one that a lower layer spells otherwise.</summary>
    public bool HasLooseNames { get; private init; } = notation is Notation.Variable or Notation.Flag;

    public bool IsFile => notation == Notation.File;

    public bool IsVariable => notation == Notation.Variable;

    public bool IsFlag => notation == Notation.Flag;

    /// <summary>It has no lists and no sections to give, so it takes no key away.</summary>
    public bool GivesSingleKeys => notation == Notation.Colons;

    /// <summary>It is a variable that any program may have set, such as <c>USER</c>.</summary>
    public bool IsAmbient => IsVariable && audience == Audience.Anyone;

    /// <summary>It may have been written for the stock stack, and must mean what it would there.</summary>
    public bool FollowsStock => audience == Audience.App;
}
