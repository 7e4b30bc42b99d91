using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>Writes a starter <c>.env</c> file. A variable has one <c>#</c> before it, and a note or an example two.</summary>
internal sealed class EnvTemplate(ConfigSchema schema)
{
    public string Write()
    {
        var text = new StringBuilder("## A line after one '#' holds its default. Lines after two are notes and examples.\n");
        foreach (var key in TemplateKey.ListFor(schema))
        {
            if (HelpRow.Variables(key.Option, schema) is not [.., var name]) continue;
            var value = key.Value.IsLeaf ? key.Value.Text : key.Option.Shape.FollowsStock ? "" : JsonWriter.Inline(key.Value);
            text.Append('\n');
            foreach (var note in TemplateKey.Wrap(HelpRow.For(key.Option, schema, namesVariables: false).About)) text.Append("## ").Append(note).Append('\n');
            foreach (var line in $"{Display.Escape(name)}={EnvWriter.Spell(value)}".Split('\n', '\r')) text.Append(key.IsExample ? "## " : "# ").Append(line).Append('\n');
        }

        return text.ToString();
    }
}
