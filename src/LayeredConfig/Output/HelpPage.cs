using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>Rows of help under one heading.</summary>
internal sealed record HelpGroup(string Title, string? About, List<HelpRow> Rows);

/// <summary>Lays help out in two columns, wrapped to the width of the terminal.</summary>
internal sealed class HelpPage(int width)
{
    /// <summary>Keeps two words on one line if they fit on one. It is printed as an ordinary space.</summary>
    public const char NoBreakSpace = '\u00A0';

    private const int Indent = 2;
    private const int ColumnGap = 2;
    private const int MaxAboutColumn = 32;
    private const int FallbackAboutColumn = 8;

    // A longer flag of the library's would take room from every one of the program's descriptions.
    private const int WidestBuiltIn = 24;

    private readonly StringBuilder _text = new();

    public void WriteParagraph(string text, int hangingIndent) => Wrap(text, column: 0, hangingIndent);

    public void WriteBlankLine() => _text.Append('\n');

    public void WriteGroups(List<HelpGroup> groups)
    {
        var aboutColumn = AboutColumn(groups);
        foreach (var group in groups.Where(group => group.Rows.Count > 0))
        {
            if (_text.Length > 0) WriteBlankLine();
            WriteParagraph(group.About is null ? $"{group.Title}:" : $"{group.Title}: {group.About}", Indent);
            foreach (var row in group.Rows) WriteRow(row, aboutColumn);
        }
    }

    /// <summary>A path is never wrapped, so that it can be copied.</summary>
    public void WriteFiles(List<ListedFile> files)
    {
        if (files.Count == 0) return;
        _text.Append("\nFiles, of which the later wins:\n");
        foreach (var (path, about) in files) _text.Append(' ', Indent).Append($"{Display.Escape(path)}  {about}".TrimEnd()).Append('\n');
    }

    public override string ToString() => _text.ToString();

    // One very long flag does not push every description to the right. It gets a line of its own.
    private int AboutColumn(List<HelpGroup> groups) => groups
        .SelectMany(group => group.Rows)
        .Where(row => !row.IsBuiltIn || row.Syntax.Length <= WidestBuiltIn)
        .Select(ColumnAfterSyntax)
        .Where(column => column <= Math.Min(MaxAboutColumn, width / 2))
        .DefaultIfEmpty(FallbackAboutColumn)
        .Max();

    private static int ColumnAfterSyntax(HelpRow row) => Indent + row.Syntax.Length + ColumnGap;

    private void WriteRow(HelpRow row, int aboutColumn)
    {
        _text.Append(' ', Indent);
        var sharesLine = row.About.Length > 0 && ColumnAfterSyntax(row) <= aboutColumn;
        if (sharesLine)
        {
            _text.Append(Display.Escape(row.Syntax).PadRight(aboutColumn - Indent));
        }
        else
        {
            Wrap(row.Syntax, Indent, 2 * Indent);
            if (row.About.Length == 0) return;
            _text.Append(' ', aboutColumn);
        }

        Wrap(row.About, aboutColumn, aboutColumn);
    }

    // Goes on from the column where the line has got to, and ends the last line.
    private void Wrap(string text, int column, int hangingIndent)
    {
        foreach (var (index, word) in Words(text, width - hangingIndent).Index())
        {
            var wordWidth = Display.Width(word);
            if (index > 0) column = Separate(column, wordWidth, hangingIndent);
            _text.Append(word);
            column += wordWidth;
        }

        _text.Append('\n');
    }

    // Writes a space, or a line break if the next word would not fit. Gives the column where that word starts.
    private int Separate(int column, int wordWidth, int hangingIndent)
    {
        if (column + 1 + wordWidth > width)
        {
            _text.Append('\n').Append(' ', hangingIndent);
            return hangingIndent;
        }

        _text.Append(' ');
        return column + 1;
    }

    private static IEnumerable<string> Words(string text, int lineLength) => text
        .Split([' ', '\n', '\r', '\t'], StringSplitOptions.RemoveEmptyEntries)
        .SelectMany(word => word.Length > lineLength ? word.Split(NoBreakSpace) : [word])
        .Select(word => Display.Escape(word).Replace(NoBreakSpace, ' '));
}
