using LayeredConfig.Framework;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Cataloging;

/// <summary>What the catalog adds to dumps, explanations and the page: the keys that only variables and providers give, and other code's defaults.</summary>
internal sealed class CatalogSettings
{
    private readonly Catalog _catalog;
    private readonly ConfigTree _tree;
    private readonly HashSet<Node> _known = [];

    public CatalogSettings(Catalog catalog, ConfigTree tree)
    {
        (_catalog, _tree) = (catalog, tree);
        foreach (var (_, name, node) in tree.Root.Given())
        {
            var known = catalog.Root.HasName(name) ? catalog.Root.Child(name) : null;
            if (node is Branch section && (known is not null || node.Start.Source.Kind.IsFile) && !IsHostsDetail(name)) AddAllIn(section);
            else if (known is not null && !IsHostsDetail(name) && (known.Shape is not null || !known.IsListed)) _known.Add(node);
        }
    }

    /// <summary>It is a setting of the app, whichever source gave it.</summary>
    public bool Has(Node node) => _known.Contains(node);

    /// <summary>Adds each member of other code's options that no layer has.</summary>
    public void AddDefaults(Setting root)
    {
        foreach (var options in _catalog.Options)
        {
            var names = CatalogKey.NamesIn(options.Key);
            var isFrameworks = Machinery.IsMicrosofts(options.Shape.Type);
            if (isFrameworks && names.Aggregate((Node?)_tree.Root, TreeSearch.Child) is null || _tree.Schema.Binds(options.Key)) continue;
            if (new SettingReader(_tree, includeSecrets: true).ReadBesideDefaults(options.Shape, options.Instance ?? options.Shape.Prototype) is not { IsObject: true } held) continue;
            for (var depth = names.Length - 1; depth >= 0; depth--) held = new Setting("", SettingKind.Section) { IsDefault = true, Children = { held.WithName(names[depth]) } };
            Fill(root, held, isWritten: !isFrameworks);
        }
    }

    private static bool IsHostsDetail(string name) =>
        (ConfigSchema.IsHostName(name) && !ConfigSchema.IsHostSection(name) && !name.Equals("AllowedHosts", StringComparison.OrdinalIgnoreCase)) || Assumptions.IsFrameworkVariable(name);

    // A dump has only the defaults that read back the same. The stock binder would add a collection to itself, and a callback runs again.
    private void Fill(Setting section, Setting held, bool isWritten)
    {
        foreach (var member in held.Children)
        {
            var given = section.Children.Find(child => child.Name.Equals(member.Name, StringComparison.OrdinalIgnoreCase));
            var isSection = member is { Kind: SettingKind.Section, Shape: null or { Kind: ShapeKind.Object } };
            var added = given ?? (isSection ? new Setting(member.Name, SettingKind.Section) { IsDefault = true } : member);
            if (given is null && member.Member is not null) added.Name = _tree.Spelling.NameOf(member.Member);
            if (isSection && added.Kind == SettingKind.Section) Fill(added, member, isWritten);
            if (given is not null || (isSection && added.Children.Count == 0)) continue;
            added.IsLeftToDefault = isSection ? added.Children.TrueForAll(child => child.IsLeftToDefault) : !isWritten || member is not { Kind: SettingKind.Value, IsDefault: true };
            section.Children.Add(added);
        }
    }

    private void AddAllIn(Branch section)
    {
        _known.Add(section);
        foreach (var child in section.Children())
        {
            if (child is Branch branch) AddAllIn(branch);
            else _known.Add(child);
        }
    }
}
