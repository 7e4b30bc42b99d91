using System.Text.Json.Serialization;

namespace LayeredConfig.Hook;

internal enum Question
{
    Check,
    Describe,
    Dump,
    Explain,

    /// <summary>Each effective value, for comparing with another environment's.</summary>
    Values,
}

/// <summary>What the app's code does with a key.</summary>
internal enum KeyUse
{
    /// <summary>It takes the section.</summary>
    Section,

    /// <summary>It reads the value, and converts it itself if there is a type.</summary>
    Value,

    /// <summary>It has the stock binder make the type from it.</summary>
    Bound,

    /// <summary>It reads keys below it whose names are not constant.</summary>
    AnyBelow,

    /// <summary>It gives the section to code that was not read, such as a package's.</summary>
    HandedOn,

    /// <summary>It has a text that is this key or ends it, in a place where the use is not known.</summary>
    Mentioned,
}

/// <summary>A key that the app's code names.</summary>
/// <param name="Key">With colons; empty for the root.</param>
/// <param name="Use">What the code does with it.</param>
/// <param name="Type">The name of its type with that of the assembly; null if it is not known.</param>
internal sealed record NamedKey(string Key, KeyUse Use, string? Type = null);

/// <summary>What the tool asks of one run of the app.</summary>
internal sealed record Request(Question Question, string Environment)
{
    /// <summary>Holds the path of the file that has the request.</summary>
    public const string Variable = "LAYEREDCONFIG_REQUEST";

    /// <summary>The assemblies that come from the tool's folder, also for an app that has its own.</summary>
    public static readonly string[] Libraries = ["LayeredConfig", "LayeredConfig.Aot", "LayeredConfig.AspNetCore", "LayeredConfig.Toml", "LayeredConfig.Yaml"];

    /// <summary>The format to write, or the key to explain.</summary>
    public string Argument { get; set; } = "";

    public bool IncludesSecrets { get; set; }

    public bool IncludesOrigins { get; set; }

    public string AnswerPath { get; set; } = "";

    /// <summary>False for a program whose <c>Main</c> must not run, since nothing would stop it.</summary>
    public bool BuildsHost { get; set; }

    public bool UsesLibrary { get; set; }

    public bool RunsUntilStart { get; set; }

    public List<NamedKey> Keys { get; set; } = [];

    /// <summary>The paths of the JSON Schemas that its packages ship.</summary>
    public List<string> Schemas { get; set; } = [];

    /// <summary>The deployment's variables. A value is null where only the deployment knows it.</summary>
    public Dictionary<string, string?> Variables { get; set; } = [];

    /// <summary>The keys that the user says are not to be judged, with all below them.</summary>
    public List<string> Allowed { get; set; } = [];

    /// <summary>The keys that the user says the deployment gives.</summary>
    public List<string> Assumed { get; set; } = [];

    /// <summary>The keys that the app cannot do without, each with a value that stands in for the real one.</summary>
    public Dictionary<string, string> Placeholders { get; set; } = [];
}

/// <summary>One problem, with no secret in it.</summary>
internal sealed record Finding(string Code, bool IsError, string Key, string Message)
{
    /// <summary>The variable or the provider, or else the file's full path; empty for none.</summary>
    public string Source { get; set; } = "";

    /// <summary>0 where the source is no file.</summary>
    public int Line { get; set; }

    public int Column { get; set; }

    public string QuotedLine { get; set; } = "";
}

/// <summary>An effective value.</summary>
/// <param name="Key">With colons.</param>
/// <param name="Shown">What to print.</param>
/// <param name="Hash">The same for values that are equal as their type.</param>
internal sealed record EffectiveValue(string Key, string Shown, string Hash);

/// <summary>What one run of the app has shown.</summary>
internal sealed record Answer
{
    /// <summary>Why the question could not be answered; null if it was.</summary>
    public Finding? Failure { get; set; }

    public List<Finding> Findings { get; set; } = [];

    /// <summary>The absent secrets and assumed keys that the app may have failed for want of, each with a placeholder.</summary>
    public Dictionary<string, string> Wanted { get; set; } = [];

    /// <summary>The secrets that only the deployment can give.</summary>
    public List<string> Needed { get; set; } = [];

    public List<string> Types { get; set; } = [];

    /// <summary>Their full paths.</summary>
    public List<string> Files { get; set; } = [];

    /// <summary>The keys that no code is known to read.</summary>
    public List<string> Unjudged { get; set; } = [];

    /// <summary>Each is the rest of a sentence that starts with "Not checked:".</summary>
    public List<string> NotChecked { get; set; } = [];

    /// <summary>The app built no host, so only the keys that its code names were checked.</summary>
    public bool HadNoHost { get; set; }

    /// <summary>A description, a dump or an explanation.</summary>
    public string? Text { get; set; }

    public List<EffectiveValue> Values { get; set; } = [];
}

[JsonSerializable(typeof(Request))]
[JsonSerializable(typeof(Answer))]
internal sealed partial class Messages : JsonSerializerContext;
