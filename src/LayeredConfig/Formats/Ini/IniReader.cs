using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Reads an INI text, and the files that it includes, into one layer.</summary>
internal sealed class IniReader(FileStore files, Report report, IniDialect dialect)
{
    private const int MaxInitialCapacity = 1 << 20;

    private readonly List<Entry> _entries = [];

    // The file being read, after the files that include it.
    private readonly List<FileRequest> _openFiles = [];
    private int _includes;
    private long _includedLength;

    public Layer Read(SourceText source, FileRequest request)
    {
        // Growing the list step by step would allocate twice what it ends up holding.
        _entries.Capacity = Math.Min(source.Text.AsSpan().Count('\n') + 1, MaxInitialCapacity);
        ReadInto(source, request);
        return new Layer(dialect.Rules, _entries);
    }

    public static void ReportFault(in IniLine line, SourceText source, Report report) =>
        report.Add(Problem.Syntax(line.Fault), SourceSpan.Unparsed(source, line.KeyStart, line.KeyLength));

    private void ReadInto(SourceText source, FileRequest request)
    {
        _openFiles.Add(request);
        var scanner = new IniScanner(source.Text, dialect);
        var endOfPem = 0;
        var faults = 0;
        while (scanner.Read(out var line))
        {
            if (line.KeyStart < endOfPem) continue;
            if (OpensPem(line, source.Text)) endOfPem = ReportPem(line, source);
            if (line.Kind == IniLineKind.Fault) faults++;
            if (IsIndentedUnderValue(line, source)) report.Add(Problem.IndentedLine(), SourceSpan.Unparsed(source, line.KeyStart, line.KeyLength));
            if (line is { Kind: IniLineKind.Value, KeyLength: > 1 } && source.Text[line.KeyEnd - 1] is ':' or '+' or '?') ReadOperator(ref line, source);
            if (line.Kind is IniLineKind.Header or IniLineKind.Value) _entries.Add(line.ToEntry(source));
            else if (line.Kind == IniLineKind.Fault) AddFault(line, source);
            else Include(line.ToEntry(source), line.Kind == IniLineKind.IncludeFolder, request);
        }

        DialectHints.NameBetterDialect(source, faults, report);
        _openFiles.RemoveAt(_openFiles.Count - 1);
    }

    // This runs for every line, and nearly all are told by their first character.
    private bool IsIndentedUnderValue(in IniLine line, SourceText source)
    {
        if (line.KeyStart == 0 || source.Text[line.KeyStart - 1] == '\n') return false;
        if (line.Kind != IniLineKind.Value || !dialect.HasOwnSyntax) return false;
        if (_entries is not [.., { Kind: EntryKind.Value } above]) return false;
        return above.Source == source && DialectHints.MayContinue(above, line);
    }

    // Make and Pascal write :=, += and ?=. In "c++ = x" the signs are the key's own.
    private void ReadOperator(ref IniLine line, SourceText source)
    {
        var (mark, before) = (source.Text[line.KeyEnd - 1], source.Text[line.KeyEnd - 2]);
        var isOperator = source.Text.AsSpan(line.KeyEnd).StartsWith('=') && (mark == ':' || before == ' ');
        if (!isOperator || !dialect.HasOwnSyntax) return;

        report.Add(Problem.OperatorInKey(mark), SourceSpan.Unparsed(source, line.KeyEnd - 1, 2));
        if (mark == ':') line.SetKey(line.KeyStart, line.KeyStart + source.Text.AsSpan(line.KeyStart, line.KeyLength - 1).TrimEnd().Length);
    }

    private static bool OpensPem(in IniLine line, string text)
    {
        if (line.Kind != IniLineKind.Value) return false;
        var value = line.RawValue(text);
        if (!value.StartsWith("-----BEGIN")) return false;
        return value.Contains("PRIVATE KEY", StringComparison.Ordinal) && !value.Contains("-----END", StringComparison.Ordinal);
    }

    // The lines of a private key with no quotes would be read as keys, and be named in messages. Gives the offset where they end.
    private int ReportPem(in IniLine line, SourceText source)
    {
        var end = source.Text.IndexOf("-----END", line.End, StringComparison.Ordinal);
        if (end < 0) return 0;
        report.Add(Problem.Syntax(SyntaxFault.UnquotedPem), line.ToEntry(source).KeySpan);
        return Lines.End(source.Text, end);
    }

    private void AddFault(in IniLine line, SourceText source)
    {
        ReportFault(line, source, report);
        if (line.Fault == SyntaxFault.UnclosedQuote) report.IsIncomplete = true;
        if (!line.IsFailedHeader) return;

        // The keys under a broken header belong to no known section, and would only add false reports.
        report.IsIncomplete = true;
        var followsFailedHeader = _entries.LastOrDefault()?.Kind == EntryKind.FailedHeader;
        if (!followsFailedHeader) _entries.Add(line.ToEntry(source).As(EntryKind.FailedHeader));
    }

    private void Include(Entry directive, bool isFolder, FileRequest parent)
    {
        var path = directive.Text.ToString();
        var request = parent with
        {
            Name = Path.Combine(Path.GetDirectoryName(parent.Name) ?? "", path),
            FullPath = TextFile.FullPath(path, directive.Source.Directory),
            IsOptional = false,
            NamedAt = directive.ValueSpan,
        };
        if (!CountInclude(request)) return;
        if (isFolder) IncludeEach(directive, FileListing.InFolder(request, [".ini", ".conf", ".cnf"], files, report));
        else if (FileListing.IsPattern(request)) IncludeEach(directive, OthersMatching(request, parent));
        else IncludeFile(directive, request);
    }

    // "!include *.ini" does not mean the file that it stands in.
    private List<FileRequest> OthersMatching(FileRequest pattern, FileRequest parent) =>
        FileListing.Matching(pattern, files, report).FindAll(file => !FilePaths.AreSame(file.FullPath, parent.FullPath));

    private void IncludeEach(Entry directive, List<FileRequest> requests)
    {
        foreach (var request in requests)
        {
            if (CountInclude(request)) IncludeFile(directive, request);
        }
    }

    // False once a limit has been passed. Each limit is reported once, by the include that passes it.
    private bool CountInclude(FileRequest request)
    {
        _includes++;
        if (_includes == Limits.Includes + 1) report.Add(Problem.TooManyIncludes(), request.NamedAt);
        return _includes <= Limits.Includes && _includedLength <= Limits.FileBytes;
    }

    private void IncludeFile(Entry directive, FileRequest request)
    {
        if (CheckInclude(request) is { } problem)
        {
            report.Add(problem, request.NamedAt);
            return;
        }

        if (files.Read(request, report) is not { } source) return;
        _includedLength += source.Text.Length;
        if (_includedLength > Limits.FileBytes)
        {
            report.Add(Problem.IncludesTooLarge(), request.NamedAt);
            return;
        }

        _entries.Add(directive.As(EntryKind.BeginInclude));
        ReadInto(source, request);
        _entries.Add(directive.As(EntryKind.End));
    }

    private Problem? CheckInclude(FileRequest request)
    {
        if (KnownFormat.OfFile(request.Name) is { } format) return Problem.NotIni(request.FullPath, format.Name);
        if (_openFiles.Exists(file => FilePaths.AreSame(file.FullPath, request.FullPath)))
            return Problem.IncludeCycle(_openFiles.Append(request).Select(file => file.Name));
        return _openFiles.Count > Limits.IncludeDepth ? Problem.IncludesTooDeep() : null;
    }
}
