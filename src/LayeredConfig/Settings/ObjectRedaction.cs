using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Settings;

/// <summary>Also masks the secrets that a default, a callback or an update put into options objects, which the tree does not know.</summary>
internal sealed class ObjectRedaction : Redaction
{
    private readonly Redaction _ofTree;
    private readonly SecretTexts _texts;
    private readonly SecretTexts _names;

    /// <param name="tree">What the objects were bound from.</param>
    /// <param name="objects">Each with its section. For one that could not be made, the section's defaults count.</param>
    public ObjectRedaction(ConfigTree tree, IEnumerable<(BoundSection Section, object? Instance)> objects)
    {
        var secrets = SettingReader.SecretsIn(tree, objects.Select(each => (each.Section, each.Instance ?? each.Section.Shape.Prototype)));
        (_ofTree, _texts, _names) = (tree.Redaction, SecretTexts.ForMessages(secrets.Texts), SecretTexts.OfNames(secrets.Names));
    }

    public override bool ExpectsSecrets => _ofTree.ExpectsSecrets;

    public override int? MaskStart(SourceSpan span, int lineStart) => _ofTree.MaskStart(span, lineStart);

    public override bool MayQuote(string value, SourceSpan span, string key) => _ofTree.MayQuote(value, span, key) && !_texts.AreIn(value);

    public override string Scrub(string text) => _ofTree.Scrub(_names.Scrub(text));

    public override string ScrubProgramsWords(string text) => _ofTree.ScrubProgramsWords(_names.Scrub(_texts.Scrub(text)));
}
