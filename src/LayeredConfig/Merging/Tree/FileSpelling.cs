using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>How the app's files spell their keys, so that advice and descriptions can do the same.</summary>
internal sealed class FileSpelling
{
    private readonly ConfigTree _tree;
    private int _capitalised;
    private int _camelCase;
    private int _others;
    private bool _hasDocument;
    private bool _hasLines;

    public FileSpelling(ConfigTree tree)
    {
        _tree = tree;
        Visit(tree.Root, isHosts: false);
    }

    /// <summary>The files are all JSON or the like, and none has headers.</summary>
    public bool HasOnlyDocuments => _hasDocument && !_hasLines;

    /// <summary>As a file has it or, if none does, as the files spell most other keys.</summary>
    /// <param name="member">The member.</param>
    /// <param name="given">What the layers give for it.</param>
    public string NameOf(Member member, Node? given = null)
    {
        if (Written(member.Key, given) is { } written) return written;
        if (_capitalised >= _camelCase + _others && (_capitalised > 0 || HasOnlyDocuments)) return member.Key;
        var isCamelCase = member.Owner.FollowsStock ? _camelCase + _others > 0 : _camelCase > 0;
        return isCamelCase ? char.ToLowerInvariant(member.Key[0]) + member.Key[1..] : member.Name;
    }

    /// <summary>Where the lowest file that has a node gives it; null if none has.</summary>
    public Entry? InFile(Node? node) =>
        node is null ? null : _tree.Beneath(node).Prepend(node).SelectMany(_tree.StartsOf).LastOrDefault(start => start.Source.Kind.IsFile);

    private string? Written(string name, Node? given) =>
        Array.Find(KeySyntax.Pieces(InFile(given)?.Key.ToString() ?? ""), piece => piece.Length > 0 && Spelling.Matches(piece, Spelling.Relax(name)));

    // The framework's sections are spelt as its templates spell them, whatever the app's own style is.
    private void Visit(Branch section, bool isHosts)
    {
        foreach (var (_, name, node) in section.Given())
        {
            var isOfHost = isHosts || (section == _tree.Root && ConfigSchema.IsHostName(name));
            var isData = section.IsList || section.Shape?.Kind == ShapeKind.Dictionary;
            _hasDocument |= InFile(node) is { IsStructured: true, SharesLine: false };
            _hasLines |= InFile(node) is { IsStructured: false };
            if (!isData && !isOfHost && Written(name, node) is { } written) Count(written);
            if (node is Branch branch) Visit(branch, isOfHost);
        }
    }

    private void Count(string name)
    {
        if (char.IsUpper(name[0])) _capitalised++;
        else if (name.Any(char.IsUpper)) _camelCase++;
        else _others++;
    }
}
