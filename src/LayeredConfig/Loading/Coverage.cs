using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Loading;

/// <summary>What a check looked at and what it did not, in the words of its verdict.</summary>
internal sealed class Coverage(MergedConfig merged, AppFindings? app)
{
    private const int MostNames = 20;

    private LoadPlan Plan => merged.Plan;

    private bool HasMadeOptions => app is { Catalog.IsOfWholeApp: true };

    /// <summary>It had no type to judge any key by, or no key to judge.</summary>
    public bool IsEmpty => Plan.Bindings.Length == 0 && !(HasMadeOptions && (Types.Count > 0 || merged.Tree.Root.Given().Any(IsJudged)));

    /// <summary>The program's own options types.</summary>
    public List<string> Types => field ??=
    [
        .. Plan.Bindings.Select(binding => binding.Model.Type).Concat(app?.Catalog.Options.Select(options => options.Shape.Type).Where(type => !Machinery.IsMicrosofts(type)) ?? [])
            .Distinct().Select(type => type.Name),
    ];

    public List<string> Files => [.. merged.Files.Paths.Select(merged.Files.TextOf).Where(text => text!.Kind.IsFile).Select(text => text!.Name)];

    /// <summary>The rest of a sentence that starts with "Checked:".</summary>
    public string Checked
    {
        get
        {
            List<string> parts = [Count(Files, "file"), Count(Types, "options type")];
            if (app is not null) parts.Add(HasMadeOptions ? "what the framework and other code read before the start" : "the names of the keys that were read before the start");
            return Display.List(parts, "and");
        }
    }

    /// <summary>Each is the rest of a sentence that starts with "Not checked:".</summary>
    public List<string> NotChecked
    {
        get
        {
            var gaps = new List<string>(app?.Gaps ?? []);
            if (app is null && Plan.ChecksAllOptions) gaps.Add("the options that other code binds, since AddLayeredConfig was not called on a host's builder");
            else if (app is not null && !HasMadeOptions) gaps.Add("the options that other code binds; call CheckAllOptions()");
            else if (app is null && Plan.Bindings.Length == 0) gaps.Add("keys and values, since no type is bound");
            if (app is { Unjudged.Count: > 0 }) gaps.Add($"{Count(app.Unjudged, "key")} that no code was seen to read, and that may be read later");
            if (Plan.Schema.Allowed.Length > 0) gaps.Add($"what AllowSection names ({Names([.. Plan.Schema.Allowed.Select(path => string.Join(':', path))])})");
            if (Plan.UnknownKeys == UnknownKeyPolicy.Ignore) gaps.Add("unknown keys, which the program ignores");

            var later = merged.Layers.Where(loaded => loaded.Source is { Level: Precedence.LaterProviders, IsOwn: false } && loaded.Layer.Entries.Count > 0).Select(loaded => loaded.Source.Name);
            if (app is not null && later.Any()) gaps.Add($"single keys of the providers that were added after AddLayeredConfig ({Names([.. later.Distinct()])})");
            return gaps.ConvertAll(gap => Display.Escape(merged.Tree.Redaction.Scrub(gap)));
        }
    }

    public static string Count(List<string> names, string noun) => names.Count switch
    {
        0 => $"no {noun}",
        1 => $"1 {noun} ({names[0]})",
        _ => $"{names.Count} {noun}s ({Names(names)})",
    };

    private static string Names(List<string> names) => string.Join(", ", names.Take(MostNames).Select(name => Display.Shorten(name))) + (names.Count > MostNames ? ", …" : "");

    private bool IsJudged(NamedNode child) => !child.Node.Start.IsPlainVariable && !ConfigSchema.IsHostIdentity(child.Name) && app!.Catalog.Root.HasName(child.Name);
}
