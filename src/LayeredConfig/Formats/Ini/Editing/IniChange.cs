namespace LayeredConfig.Formats;

/// <summary>An edit inside the text of one statement, read back before it is made.</summary>
internal sealed class IniChange
{
    private readonly IniOutline _outline;
    private readonly IniStatement _at;
    private readonly string _textBefore;

    // What the edited text holds: its preamble, then its statements.
    private readonly List<IniStatement> _pieces;
    private bool _hasFault;

    public IniChange(IniOutline outline, IniStatement at, string editedText)
    {
        _outline = outline;
        _at = at;
        _textBefore = at.Text;
        _pieces = Split(editedText);
    }

    /// <summary>The last statement of the edited text: the key that was changed or added.</summary>
    public IniStatement Result => _pieces[^1];

    // The pieces that follow what is left of the edited statement.
    private List<IniStatement> Added => _at.IsPreamble ? _pieces[1..] : _pieces[2..];

    /// <summary>It gives the key another value, and changes nothing else.</summary>
    public bool OnlyChangesValue() => _pieces is [_, { IsKey: true } key] && key.Key == _at.Key && KeepsNeighbours();

    /// <summary>It adds one key, perhaps under a new header, and changes nothing else.</summary>
    public bool OnlyAddsKey()
    {
        if (!KeepsOwnStatement()) return false;
        var addsOne = Added is [{ IsKey: true }] or [{ Line.Kind: IniLineKind.Header }, { IsKey: true }];
        return addsOne && KeepsNeighbours();
    }

    public bool OnlyRemovesKey() => _pieces.Count == 1 && KeepsNeighbours();

    /// <summary>Makes a change that keeps the edited statement. False if a new header is nested too deeply.</summary>
    public bool TryApply()
    {
        var own = _pieces[_at.IsPreamble ? 0 : 1];
        _at.Text = own.Text;
        _at.Line = own.Line;
        var previous = _at;
        foreach (var statement in Added)
        {
            if (!_outline.TryInsert(statement, previous)) return false;
            previous = statement;
        }

        return true;
    }

    public void ApplyRemoval() => _outline.Remove(_at, remainder: _pieces[0].Text);

    /// <summary>The outline as it was before <see cref="TryApply"/>. This reads the whole text again, but it is rare.</summary>
    public IniOutline Undo()
    {
        _at.Text = _textBefore;
        foreach (var statement in Added) statement.Text = "";
        return _outline.Reread(_outline.Text)!;
    }

    private List<IniStatement> Split(string text) => IniStatement.Split(text, _outline.Dialect, _ => _hasFault = true);

    private bool KeepsOwnStatement()
    {
        if (_at.IsPreamble) return true;
        return _pieces.Count > 1 && _pieces[1].SaysSameAs(_at);
    }

    // A value may run on into the lines after it, so the edited text must read the same between its neighbours as alone.
    private bool KeepsNeighbours()
    {
        var text = _at.Previous?.Text + string.Concat(_pieces.Select(piece => piece.Text)) + _at.Next?.Text;
        var found = Split(text)[1..];
        var expected = _pieces[1..];
        if (_at.Previous is { IsPreamble: false } previous) expected.Insert(0, previous);
        if (_at.Next is { } next) expected.Add(next);
        if (_hasFault || found.Count != expected.Count) return false;
        return found.Zip(expected).All(pair => pair.First.SaysSameAs(pair.Second));
    }
}
