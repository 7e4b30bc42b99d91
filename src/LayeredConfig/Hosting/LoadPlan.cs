using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Hosting;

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
    public List<PlannedSource> Sources { get; } = [];

    public List<OptionsBinding> Bindings { get; } = [];

    public List<string> Prefixes { get; } = [];

    public List<string[]> Allowed { get; } = [];

    public List<string[]> Lists { get; } = [];

    public Dictionary<Type, Converter>? Converters { get; set; }

    /// <summary>Stands in for the process environment.</summary>
    public List<Variable>? Variables { get; set; }

    public string[]? Args { get; set; }

    public string? BasePath { get; set; }

    public UnknownKeyPolicy? UnknownKeys { get; set; }

    public bool ReadsUnprefixed { get; set; }

    public bool Expands { get; set; }

    public bool Reloads { get; set; }

    public bool UsesConsole { get; set; }

    /// <summary>For the tool: only the files and the prefix that were named, with relaxed names.</summary>
    public bool IsLiteral { get; set; }

    /// <summary>Null with no host or configuration builder.</summary>
    public HostFacts? Host { get; set; }

    public ConfigSchema Schema { get; private set; } = null!;

    public List<OptionsSlot> Slots { get; private set; } = [];

    /// <summary>Builds the schema, once the builder has been told everything.</summary>
    public void Complete(bool isReloadable)
    {
        Reloads &= isReloadable;
        var targets = new List<Target>();
        var slots = new List<OptionsSlot>();
        foreach (var binding in Bindings)
        {
            var target = new Target(ShapeBuilder.Build(binding.Model, Converters), binding.Section, ConfigSchema.SplitSection(binding.Section));
            if (target.Shape.Kind is ShapeKind.Scalar or ShapeKind.Any && target.Path.Length == 0) throw ShapeBuilder.Refuse(binding.Model.Type.Name, "it is a single value, so it needs a section");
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
            VariablePrefix = prefix.Length > 0 && char.IsLetterOrDigit(prefix[^1]) ? prefix + "_" : prefix.Replace(":", "__", StringComparison.Ordinal),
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
