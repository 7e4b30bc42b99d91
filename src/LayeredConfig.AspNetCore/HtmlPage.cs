using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using static LayeredConfig.AspNetCore.Markup;

namespace LayeredConfig.AspNetCore;

/// <summary>What the address asks to see.</summary>
internal sealed record Filter(string Text, bool OnlyChanged, bool ShowsAll);

/// <summary>The page: notices first, then a row for each key and a column for each layer.</summary>
internal static class HtmlPage
{
    // A browser takes seconds to lay out many thousands of rows.
    private const int MostRows = 500;

    public static string Write(Overview overview, IReadOnlyList<ConfigDiagnostic> refusal, Filter filter)
    {
        var words = filter.Text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var rows = overview.Rows.FindAll(row => !(filter.OnlyChanged && row.IsDefault && row.Waiting is null) && row.Matches(words));
        var isCut = rows.Count > MostRows && !filter.ShowsAll;
        var warnings = overview.Config.Warnings.Select(warning => warning.ToString()).ToList();
        var refused = refusal.OrderBy(problem => problem.Severity != ConfigSeverity.Error).Select(problem => problem.ToString()).Except(warnings);
        return Of($"""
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
            <p>{overview.Environment} · fingerprint <code>{overview.Config.Fingerprint}</code> · <a href="?format=json">JSON</a></p>
            </header>
            {Notice("refusal", "A change was refused. The last good configuration is in use.", [.. refused])}
            {Notice("pending", "These values wait for a restart.", overview.PendingRestart.ConvertAll(next => $"{next.Key} = {next.Value.Text}  ; {next.Value.Origin}".TrimEnd(' ', ';')))}
            {Notice("warnings", "Warnings", warnings)}
            <form class="controls" role="search" autocomplete="off">
            <label>Filter <input id="filter" name="filter" type="search" value="{filter.Text}" placeholder="key, variable, value or source" aria-keyshortcuts="/"></label>
            <label><input id="changed" name="changed" type="checkbox"{(filter.OnlyChanged ? " checked" : "")}> Only what differs from the defaults</label>
            <span id="count" role="status">{rows.Count} of {overview.Rows.Count} keys{(isCut ? $", of which the first {MostRows} are shown" : "")}</span>
            </form>
            <div id="rows">
            <table>
            <caption>A layer overrides those before it.</caption>
            <thead><tr><th scope="col">Key</th><th scope="col">In effect</th>{overview.Layers.Select(Heading)}</tr></thead>
            {rows.Take(isCut ? MostRows : rows.Count).GroupBy(row => row.Section).Select(section => Section(section, overview.Layers))}
            </table>
            {(isCut ? Of($"<p><a href='?all&amp;filter={Uri.EscapeDataString(filter.Text)}{(filter.OnlyChanged ? "&changed" : "")}'>Show all {rows.Count} keys</a></p>") : None)}
            </div>
            </main>
            </body>
            </html>
            """).ToString();
    }

    // A long path may break after each dot or slash.
    private static Markup Heading(string layer) => Of($"<th scope='col'>{Regex.Split(layer, "(?<=[./])").Select(part => Of($"{part}<wbr>"))}</th>");

    private static Markup Notice(string kind, string title, List<string> lines)
    {
        var rest = lines.Count > Limits.ProblemsShown ? $"\n… and {lines.Count - Limits.ProblemsShown} more, of {lines.Count} in all" : "";
        var text = string.Join('\n', lines.Take(Limits.ProblemsShown)) + rest;
        return lines.Count == 0 ? None : Of($"<section class='notice {kind}' aria-labelledby='{kind}'><h2 id='{kind}'>{title}</h2><pre>{text}</pre></section>");
    }

    private static Markup Section(IGrouping<string, KeyRow> section, List<string> layers)
    {
        var title = section.Key.Length == 0 ? "Top level" : $"[{section.Key}]";
        return Of($"<tbody><tr class='section'><th scope='rowgroup' colspan='{layers.Count + 2}'>{title}</th></tr>\n{section.Select(row => Row(row, layers))}</tbody>");
    }

    private static Markup Row(KeyRow row, List<string> layers)
    {
        var name = row.Key[row.Section.Length..].TrimStart('.');
        var badge = row.Waiting is { } next ? Of($" <span class='badge'>needs restart</span><small>then <code>{next.Text}</code></small>") : None;
        var value = Of($"<td class='effective{(row.IsSecret ? " secret" : "")}'><code>{row.Text}</code>{badge}</td>");
        var cells = layers.Select(layer => Cell(row, layer));
        return Of($"<tr class='key{(row.IsDefault ? " default" : "")}' data-key='{row.Key}'><th scope='row'>{name}</th>{value}{cells}</tr>\n");
    }

    private static Markup Cell(KeyRow row, string layer)
    {
        var values = row.Values.Where(value => value.Layer == layer).Select(value => Value(value, isOutdated: row.Waiting is not null)).ToList();
        if (row.Waiting is { } next && next.Layer == layer) values.Insert(0, Of($"<div class='waiting'><code>{next.Text}</code>{Note(OriginInColumn(next), "after a restart")}</div>"));
        return values.Count == 0 ? Of($"<td></td>") : Of($"<td data-layer='{layer}'>{values}</td>");
    }

    // The line of a value that waits to be replaced may say another by now.
    private static Markup Value(LayerValue value, bool isOutdated)
    {
        var note = Note(value.IsInEffect && isOutdated ? "until the restart" : OriginInColumn(value), value.References.Length == 0 ? "" : $"from {value.References}");
        return value.IsInEffect ? Of($"<div class='winner'><code>{value.Text}</code>{note}</div>") : Of($"<div class='overridden'><s><code>{value.Text}</code></s>{note}</div>");
    }

    private static Markup Note(params string[] parts) => string.Join(", ", parts.Where(part => part.Length > 0)) is [_, ..] text ? Of($"<small>{text}</small>") : None;

    // The column's heading has the file's name already.
    private static string OriginInColumn(LayerValue value)
    {
        var isPlaceInFile = value.Origin.StartsWith(value.Layer + "(", StringComparison.Ordinal) && value.Origin.AsSpan(value.Layer.Length).Count('(') == 1;
        return isPlaceInFile ? $"line {value.Origin[(value.Layer.Length + 1)..].Split(',')[0]}" : value.Origin;
    }
}
