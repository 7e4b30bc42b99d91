namespace LayeredConfig.Sources;

/// <summary>One of the words that may follow <c>config</c>.</summary>
internal sealed record ConfigVerb(string Name, string[] Operands, string Description)
{
    public const string OriginsFlag = "--origins";

    public static readonly ConfigVerb Get = new("get", ["<key>"], "Print a setting's value.");
    public static readonly ConfigVerb Set = new("set", ["<key>", "<value>"], "Check a value, and save it.");
    public static readonly ConfigVerb Unset = new("unset", ["<key>"], "Take a setting out of the saved file.");
    public static readonly ConfigVerb List = new("list", [], "Print each setting that has a value.");
    public static readonly ConfigVerb Path = new("path", [], "Print the path of the saved file.");

    public static readonly ConfigVerb[] All = [Get, Set, Unset, List, Path];

    public static readonly ConfigVerb Project = new("--project", [], "Use only the project's file.");
    public static readonly ConfigVerb User = new("--user", [], "Use only the user's file.");
    public static readonly ConfigVerb[] Scopes = [Project, User];

    public static List<string> Names => [.. All.Select(verb => verb.Name)];

    public string Usage => ReferenceEquals(this, List) ? $"{Name} [{OriginsFlag}]" : string.Join(' ', [Name, .. Operands]);

    /// <summary>The one that some words start with.</summary>
    public static ConfigVerb? Of(List<string> words) => Array.Find(All, verb => words is [var first, ..] && verb.Name == first);
}
