using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using static LayeredConfig.AspNetCore.Markup;

namespace LayeredConfig.AspNetCore;

/// <summary>The page: notices first, then a row for each key and a column for each layer.</summary>
internal static class HtmlPage
{
    public static string Write(Overview overview) => Of($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Configuration of {overview.Application}</title>
        <link rel="stylesheet" href="?format=css">
        <script defer src="?format=js"></script>
        </head>
        <body>
        <main>
        <header>
        <h1>Configuration of {overview.Application}</h1>
        <p>{overview.Environment} · fingerprint <code>{overview.Fingerprint}</code> · <a href="?format=json">JSON</a></p>
        </header>
        {Notice("refusal", "A change was refused. The last good configuration is in use.", overview.Refusal.Select(problem => problem.ToString()))}
        {Notice("pending", "These values wait for a restart.", overview.PendingRestart.Select(next => $"{next.Key} = {next.Text}  ; {next.Origin}"))}
        {Notice("warnings", "Warnings", overview.Warnings.Select(warning => warning.ToString()))}
        <div class="controls" role="search">
        <label>Filter <input id="filter" type="search" placeholder="key, value or source" aria-keyshortcuts="/" autocomplete="off"></label>
        <label><input id="changed" type="checkbox"> Only what differs from the defaults</label>
        <span id="count" role="status"></span>
        </div>
        <table>
        <caption>A layer overrides those before it.</caption>
        <thead><tr><th scope="col">Key</th><th scope="col">In effect</th>{overview.Layers.Select(Heading)}</tr></thead>
        {overview.Rows.GroupBy(row => row.Section).Select(section => Section(section, overview.Layers))}
        </table>
        </main>
        </body>
        </html>
        """).ToString();

    // A long path may break after each dot or slash.
    private static Markup Heading(string layer) => Of($"<th scope='col'>{Regex.Split(layer, "(?<=[./])").Select(part => Of($"{part}<wbr>"))}</th>");

    private static Markup Notice(string kind, string title, IEnumerable<string> lines)
    {
        var text = string.Join('\n', lines.Take(Limits.ProblemsShown));
        return text.Length == 0 ? None : Of($"<section class='notice {kind}' aria-labelledby='{kind}'><h2 id='{kind}'>{title}</h2><pre>{text}</pre></section>");
    }

    private static Markup Section(IGrouping<string, KeyRow> section, List<string> layers)
    {
        var title = section.Key.Length == 0 ? "Top level" : $"[{section.Key}]";
        return Of($"<tbody><tr class='section'><th scope='rowgroup' colspan='{layers.Count + 2}'>{title}</th></tr>\n{section.Select(row => Row(row, layers))}</tbody>");
    }

    private static Markup Row(KeyRow row, List<string> layers)
    {
        var name = row.Key[row.Section.Length..].TrimStart('.');
        var badge = row.IsPending ? Of($" <span class='badge'>needs restart</span>") : None;
        var value = Of($"<td class='effective{(row.IsSecret ? " secret" : "")}'><code>{row.Text}</code>{badge}</td>");
        var cells = layers.Select(layer => Cell(row, layer));
        return Of($"<tr class='key{(row.IsDefault ? " default" : "")}' data-key='{row.Key}'><th scope='row'>{name}</th>{value}{cells}</tr>\n");
    }

    private static Markup Cell(KeyRow row, string layer)
    {
        var values = row.Values.Index().Where(each => each.Item.Layer == layer).Select(each => Value(row, each.Index)).ToList();
        return values.Count == 0 ? Of($"<td></td>") : Of($"<td data-layer='{layer}'>{values}</td>");
    }

    private static Markup Value(KeyRow row, int rank)
    {
        var value = row.Values[rank];
        var origin = value.Origin.Length == 0 ? None : Of($"<small>{OriginInColumn(value)}</small>");
        if (rank == 0) return Of($"<div class='winner'><code>{value.Text}</code>{origin}</div>");
        return Of($"<div class='overridden'><s><code>{value.Text}</code></s>{origin}</div>");
    }

    // The column's heading has the file's name already.
    private static string OriginInColumn(LayerValue value)
    {
        var isPlaceInFile = value.Origin.StartsWith(value.Layer + "(", StringComparison.Ordinal) && value.Origin.AsSpan(value.Layer.Length).Count('(') == 1;
        return isPlaceInFile ? $"line {value.Origin[(value.Layer.Length + 1)..].Split(',')[0]}" : value.Origin;
    }
}
