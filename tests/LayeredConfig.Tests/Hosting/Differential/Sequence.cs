using CsCheck;

namespace LayeredConfig.Tests.Hosting.Differential;

public enum SourceKind
{
    Memory,
    Json,
    DefaultJson,
    Ini,
    Arguments,
    SameArguments,
    Variables,
    Chained,
    Vault,
    Unlisted,
}

public enum StepKind
{
    // While building.
    Add,
    Insert,
    Remove,
    RemoveJsonFiles,
    Clear,
    SetBasePath,
    Configure,
    PostConfigure,
    Validate,
    EarlyContainer,
    Wrap,
    Copy,
    Reorder,
    BindAgain,
    RemoveServices,

    // While building a manager, and while running.
    Write,
    SetOnProvider,
    LoadProvider,
    Reload,

    // While running.
    EditAndReload,
    Publish,
    FireToken,
    ClearCache,
}

/// <summary>One thing that an app does. Each kind takes what it needs of the other fields.</summary>
public sealed record AppStep(StepKind Kind, SourceKind Source, (string Key, int Value)[] Settings, int Pick)
{
    public override string ToString() => $"{Kind}({Source} #{Pick} {string.Join(' ', Settings.Select(setting => $"{setting.Key}={setting.Value}"))})";
}

/// <summary>An app's start-up code, with the place of the line in it, and what then happens as it runs.</summary>
public sealed record Sequence(BuilderKind Builder, bool Binds, AppStep Defaults, AppStep Arguments, AppStep[] Building, int LineAt, AppStep[] Running)
{
    /// <summary>The section <c>s</c> is the options type's, and nothing is ever bound to <c>u</c>.</summary>
    public static readonly string[] Keys = ["s:a", "s:b", "s:inner:c", "s:list:0", "u:x", "u:y:z", "u:list:0", "u:list:1"];

    private static readonly StepKind[] WhileBuilding =
        [StepKind.Add, StepKind.Add, StepKind.Add, StepKind.Add, StepKind.Write, .. Enum.GetValues<StepKind>().Where(kind => kind <= StepKind.Reload)];

    private static readonly StepKind[] WhileRunning = [.. Enum.GetValues<StepKind>().Where(kind => kind >= StepKind.Write)];

    public static Gen<Sequence> Any => Gen.Select(
        Gen.Enum<BuilderKind>(), Gen.Bool, StepOf(StepKind.Add), StepOf(StepKind.Add), StepOf(WhileBuilding).Array[0, 8], Gen.Int[0, 8], StepOf(WhileRunning).Array[0, 5],
        (builder, binds, defaults, arguments, building, at, running) => new Sequence(builder, binds, defaults, arguments, building, at % (building.Length + 1), running));

    public bool Wraps => Array.Exists(Building, step => step.Kind == StepKind.Wrap);

    public override string ToString() =>
        $"{Builder}, binds: {Binds}, appsettings.json: {Defaults}, arguments: {Arguments}; "
        + $"{string.Join(", ", [.. Building[..LineAt], "THE LINE", .. Building[LineAt..], "START", .. Running])}";

    private static Gen<AppStep> StepOf(params StepKind[] kinds) => Gen.Select(
        Gen.OneOfConst(kinds), Gen.Enum<SourceKind>(), Gen.Select(Gen.OneOfConst(Keys), Gen.Int[1, 20]).Array[1, 3], Gen.Int[0, 20],
        (kind, source, settings, pick) => new AppStep(kind, source, [.. settings.DistinctBy(setting => setting.Item1)], pick));
}
