using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Reads an INI text, and the files that it includes, into one layer.</summary>
internal sealed class IniReader(FileStore files, Report report, IniDialect dialect)
{
    private readonly List<Entry> _entries = [];
    private readonly List<FileRequest> _chain = [];
    private int _includes;
    private long _includedText;

    public Layer Read(SourceText source, FileRequest request)
    {
        // Growing the list step by step would allocate twice what it ends up holding.
        _entries.Capacity = Math.Min(source.Text.AsSpan().Count('\n') + 1, 1 << 20);
        ReadInto(source, request);
        return new Layer(dialect.Rules, _entries);
    }

    public static void ReportFault(in IniLine line, SourceText source, Report report) =>
        report.Add(Problem.Syntax(line.Fault), SourceSpan.Unparsed(source, line.KeyStart, line.KeyLength));

    private void ReadInto(SourceText source, FileRequest request)
    {
        _chain.Add(request);
        var scanner = new IniScanner(source.Text, dialect);
        while (scanner.Read(out var line))
        {
            if (line.Kind is IniLineKind.Header or IniLineKind.Value) _entries.Add(line.ToEntry(source));
            else if (line.Kind == IniLineKind.Fault) AddFault(line, source);
            else Include(line.ToEntry(source), line.Kind == IniLineKind.IncludeFolder, request);
        }

        _chain.RemoveAt(_chain.Count - 1);
    }

    // The keys under a broken header belong to no known section, and would only add false reports.
    private void AddFault(in IniLine line, SourceText source)
    {
        ReportFault(line, source, report);
        var isHeader = line.Fault is SyntaxFault.UnclosedHeader or SyntaxFault.UnopenedHeader or SyntaxFault.EmptyHeader or SyntaxFault.TextAfterHeader;
        if (isHeader && _entries is not [.., { Kind: EntryKind.FailedHeader }]) _entries.Add(line.ToEntry(source).As(EntryKind.FailedHeader));
        report.IsIncomplete |= isHeader || line.Fault == SyntaxFault.UnclosedQuote;
    }

    private void Include(Entry directive, bool isFolder, FileRequest parent)
    {
        var path = directive.Text.ToString();
        var request = parent with
        {
            Name = Path.Combine(Path.GetDirectoryName(parent.Name) ?? "", path),
            FullPath = TextFile.FullPath(path, directive.Source.Directory),
            IsOptional = false,
            NamedAt = directive.ValueSpan(secret: false),
        };
        if (!CountInclude(request)) return;
        if (!isFolder)
        {
            IncludeFile(directive, request);
            return;
        }

        foreach (var file in files.List(request, [".ini", ".conf", ".cnf"], report))
        {
            if (CountInclude(request)) IncludeFile(directive, file);
        }
    }

    private bool CountInclude(FileRequest request)
    {
        if (++_includes == Limits.Includes + 1) report.Add(Problem.TooManyIncludes(), request.NamedAt);
        return _includes <= Limits.Includes && _includedText <= Limits.FileBytes;
    }

    private void IncludeFile(Entry directive, FileRequest request)
    {
        if (_chain.FindIndex(file => FilePaths.AreSame(file.FullPath, request.FullPath)) >= 0)
        {
            report.Add(Problem.IncludeCycle(_chain.Append(request).Select(file => file.Name)), request.NamedAt);
        }
        else if (_chain.Count > Limits.IncludeDepth)
        {
            report.Add(Problem.IncludesTooDeep(), request.NamedAt);
        }
        else if (files.Read(request, report) is { } source)
        {
            if ((_includedText += source.Text.Length) > Limits.FileBytes)
            {
                report.Add(Problem.IncludesTooLarge(), request.NamedAt);
                return;
            }

            _entries.Add(directive.As(EntryKind.BeginInclude));
            ReadInto(source, request);
            _entries.Add(directive.As(EntryKind.End));
        }
    }
}
