using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>
/// The arguments still to be read. A response file opens only where a flag could stand, so <c>--user @bob</c> keeps its value.
/// </summary>
internal sealed class ArgumentStream(List<Token> tokens, FileStore? files, Report report)
{
    // The command line, then each response file that is open, innermost last.
    private readonly List<Frame> _frames = [new Frame(new Queue<Token>(tokens), null)];
    private int _filesOpened;

    /// <summary>The position in a report of the argument last taken.</summary>
    public int Order { get; private set; } = SourceText.ArgumentOrder;

    /// <summary>There is another argument, and it is not a flag.</summary>
    public bool NextIsValue => Peek() is { IsFlag: false };

    public Token? Peek() => _frames.FindLast(frame => frame.Unread.Count > 0)?.Unread.Peek();

    public Token? Take()
    {
        while (_frames.Count > 1 && _frames[^1].Unread.Count == 0) _frames.RemoveAt(_frames.Count - 1);
        Order++;
        return _frames[^1].Unread.TryDequeue(out var token) ? token : null;
    }

    /// <summary>If the token just taken names a response file, its arguments come next.</summary>
    /// <param name="token">The token.</param>
    /// <param name="mustExist">A missing file is an error, rather than a sign that the token is a word such as <c>@alice</c>.</param>
    public bool TryOpenResponseFile(Token token, bool mustExist)
    {
        if (files is null || !token.LooksLikeResponseFile) return false;
        var name = token.Text[1..];
        var fullPath = TextFile.FullPath(name, token.Source?.Directory);
        if (!mustExist && !File.Exists(fullPath)) return false;

        var request = new FileRequest(name, fullPath, SourceKind.Argument) { NamedAt = token.SpanOf(token.Text.Length, Order) };
        _filesOpened++;
        if (_filesOpened <= Limits.Includes) Open(request, files);
        else if (_filesOpened == Limits.Includes + 1) report.Add(Problem.TooManyIncludes(), request.NamedAt);
        return true;
    }

    private void Open(FileRequest request, FileStore store)
    {
        if (CheckNesting(request) is { } problem)
        {
            report.Add(problem, request.NamedAt);
            return;
        }

        if (!Path.Exists(request.FullPath)) report.Add(Problem.ResponseFileMissing(request.FullPath), request.NamedAt);
        if (store.Read(request, Path.Exists(request.FullPath) ? report : new Report()) is not { } source) return;
        var arguments = Token.Split(source, out var unclosedAt);
        _frames.Add(new Frame(new Queue<Token>(arguments), request));
        if (unclosedAt >= 0) report.Add(Problem.Syntax(SyntaxFault.UnclosedQuote), SourceSpan.Unparsed(source, unclosedAt, 1));
    }

    private Problem? CheckNesting(FileRequest request)
    {
        var openFiles = _frames.Skip(1).Select(frame => frame.File!).ToList();
        if (openFiles.Exists(file => FilePaths.AreSame(file.FullPath, request.FullPath)))
            return Problem.IncludeCycle(openFiles.Append(request).Select(file => file.Name));
        return openFiles.Count >= Limits.IncludeDepth ? Problem.IncludesTooDeep() : null;
    }

    private sealed record Frame(Queue<Token> Unread, FileRequest? File);
}
