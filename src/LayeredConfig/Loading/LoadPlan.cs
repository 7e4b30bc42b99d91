using LayeredConfig.Hosting;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Loading;

internal enum PlannedKind : byte
{
    File,
    Text,
    Folder,
    EnvFile,
}

/// <summary>One builder call that names a source. <paramref name="Value"/> is its path, or its text.</summary>
internal sealed record PlannedSource(PlannedKind Kind, string Value, LayerKind? Format, bool IsOptional, IniDialect? Dialect);

/// <summary>One options object: a target under an options name.</summary>
internal sealed record OptionsSlot(OptionsBinding Binding, Target Target, string Name);

/// <summary>All that the builder was told, and what a host adds to it.</summary>
internal sealed class LoadPlan
{
    public readonly List<PlannedSource> Sources = [];

    public readonly List<OptionsBinding> Bindings = [];

    public readonly List<string> Prefixes = [];

    public readonly List<string[]> Allowed = [];

    public readonly List<string[]> Lists = [];

    public Dictionary<Type, Converter>? Converters;

    /// <summary>Stands in for the process environment.</summary>
    public List<Variable>? Variables;

    public string[]? Args;

    public string? BasePath;

    public UnknownKeyPolicy? UnknownKeys;

    public bool ReadsUnprefixed;

    public bool Expands;

    public bool Reloads;

    public bool UsesConsole;

    /// <summary>For the tool: only the files and the prefix that were named, with relaxed names.</summary>
    public bool IsLiteral;

    /// <summary>Null with no host or configuration builder.</summary>
    public HostFacts? Host;

    public ConfigSchema Schema { get; private set; } = null!;

    public List<OptionsSlot> Slots { get; private set; } = [];

    public bool ReadsAnotherDialect => Sources.Exists(source => source.Dialect is { } dialect && dialect != IniDialect.Default);

    /// <summary>Builds the schema, once the builder has been told everything.</summary>
    public void Complete(bool isReloadable)
    {
        WarmUp.StartOnce(this);
        Reloads &= isReloadable;
        var targets = new List<Target>();
        var slots = new List<OptionsSlot>();
        foreach (var binding in Bindings)
        {
            var target = new Target(ShapeBuilder.Build(binding.Model, Converters), binding.Section, ConfigSchema.SplitSection(binding.Section));
            if (target.Shape.Kind is ShapeKind.Scalar or ShapeKind.Any)
                throw ShapeBuilder.Refuse(binding.Model.Type.Name, "it is a single value; make it a property of an options class");
            targets.Add(target);
            var (isFirst, isOnly) = (true, true);
            foreach (var slot in slots) isFirst &= slot.Binding.Model.Type != binding.Model.Type;
            foreach (var other in Bindings) isOnly &= other == binding || other.Model.Type != binding.Model.Type;
            if (isFirst) slots.Add(new OptionsSlot(binding, target, ""));
            if (!isOnly && !(isFirst && binding.Section.Length == 0)) slots.Add(new OptionsSlot(binding, target, binding.Section));
        }

        var prefix = Prefixes.Count == 0 ? "" : Prefixes[^1];
        Slots = slots;
        Schema = new ConfigSchema(targets, Allowed, Lists)
        {
            UnknownKeys = UnknownKeys,
            RelaxesUnboundNames = IsLiteral,
            VariablePrefix = prefix.Length > 0 && char.IsLetterOrDigit(prefix[^1])
                ? prefix + "_"
                : prefix.Replace(":", "__", StringComparison.Ordinal),
        };
    }

    public int SlotOf(Type type, string? name)
    {
        for (var i = 0; i < Slots.Count; i++)
        {
            if (Slots[i].Binding.Model.Type == type && Slots[i].Name == (name ?? "")) return i;
        }

        return -1;
    }
}
