using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>The arguments still to be read. A response file opens only where a flag could stand, so <c>--user @bob</c> keeps its value.</summary>
internal sealed class ArgumentStream(List<Token> tokens, FileStore? files, Report report)
{
    private readonly List<Frame> _frames = [new Frame(tokens, null)];
    private int _opened;

    /// <summary>The place in a report of the argument last taken.</summary>
    public int Order { get; private set; } = SourceText.ArgumentOrder;

    public Token? Peek()
    {
        for (var i = _frames.Count - 1; i >= 0; i--)
        {
            if (_frames[i].Next < _frames[i].Tokens.Count) return _frames[i].Tokens[_frames[i].Next];
        }

        return null;
    }

    public Token? Take()
    {
        while (_frames.Count > 1 && _frames[^1].Next == _frames[^1].Tokens.Count) _frames.RemoveAt(_frames.Count - 1);
        var frame = _frames[^1];
        Order++;
        return frame.Next < frame.Tokens.Count ? frame.Tokens[frame.Next++] : null;
    }

    /// <summary>If the token just taken names a response file, its arguments come next.</summary>
    /// <param name="token">The token.</param>
    /// <param name="mustExist">A missing file is an error, rather than a sign that the token is a word such as <c>@alice</c>.</param>
    public bool TryOpen(Token token, bool mustExist)
    {
        if (files is null || token.Text is not ['@', _, ..]) return false;
        var place = token.SpanOf(token.Text.Length, Order);
        var name = token.Text[1..];
        var request = new FileRequest(name, TextFile.FullPath(name, token.Source?.Directory), SourceRole.Argument) { NamedAt = place };
        if (!mustExist && !File.Exists(request.FullPath)) return false;
        var chain = _frames.Skip(1).Select(frame => frame.File!).ToList();
        if (++_opened > Limits.Includes)
        {
            if (_opened == Limits.Includes + 1) report.Add(Problem.TooManyIncludes(), place);
        }
        else if (chain.Exists(file => FilePaths.AreSame(file.FullPath, request.FullPath)))
        {
            report.Add(Problem.IncludeCycle(chain.Append(request).Select(file => file.Name)), place);
        }
        else if (chain.Count >= Limits.IncludeDepth)
        {
            report.Add(Problem.IncludesTooDeep(), place);
        }
        else if (files.Read(request, report) is { } source)
        {
            _frames.Add(new Frame(Token.Split(source, out var unclosedAt), request));
            if (unclosedAt >= 0) report.Add(Problem.Syntax(SyntaxFault.UnclosedQuote), SourceSpan.Unparsed(source, unclosedAt, 1));
        }

        return true;
    }

    private sealed record Frame(List<Token> Tokens, FileRequest? File)
    {
        public int Next;
    }
}
