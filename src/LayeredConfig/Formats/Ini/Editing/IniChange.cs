namespace LayeredConfig.Formats;

/// <summary>An edit inside the text of one statement, read back before it is made.</summary>
internal sealed class IniChange(IniOutline outline, IniStatement at, string editedText)
{
    private readonly string _textBefore = at.Text;
    private bool _hasFault;

    // What the edited text holds: its preamble, then its statements.
    private List<IniStatement> Pieces => field ??= Split(editedText);

    /// <summary>The last statement of the edited text: the key that was changed or added.</summary>
    public IniStatement Result => Pieces[^1];

    // The pieces that follow what is left of the edited statement.
    private List<IniStatement> Added => at.IsPreamble ? Pieces[1..] : Pieces[2..];

    /// <summary>It gives the key another value, and changes nothing else.</summary>
    public bool OnlyChangesValue() => Pieces is [_, { IsKey: true } key] && key.Key == at.Key && KeepsNeighbours();

    /// <summary>It adds one key, perhaps under a new header, and changes nothing else.</summary>
    public bool OnlyAddsKey()
    {
        if (!KeepsOwnStatement()) return false;
        var addsOne = Added is [{ IsKey: true }] or [{ Line.Kind: IniLineKind.Header }, { IsKey: true }];
        return addsOne && KeepsNeighbours();
    }

    public bool OnlyRemovesKey() => Pieces.Count == 1 && KeepsNeighbours();

    /// <summary>Makes a change that keeps the edited statement. False if a new header is nested too deeply.</summary>
    public bool TryApply()
    {
        var own = Pieces[at.IsPreamble ? 0 : 1];
        at.Text = own.Text;
        at.Line = own.Line;
        var previous = at;
        foreach (var statement in Added)
        {
            if (!outline.TryInsert(statement, previous)) return false;
            previous = statement;
        }

        return true;
    }

    public void ApplyRemoval() => outline.Remove(at, remainder: Pieces[0].Text);

    /// <summary>The outline as it was before <see cref="TryApply"/>. This reads the whole text again, but it is rare.</summary>
    public IniOutline Undo()
    {
        at.Text = _textBefore;
        foreach (var statement in Added) statement.Text = "";
        return outline.Reread(outline.Text)!;
    }

    private List<IniStatement> Split(string text) => IniStatement.Split(text, outline.Dialect, _ => _hasFault = true);

    private bool KeepsOwnStatement()
    {
        if (at.IsPreamble) return true;
        return Pieces.Count > 1 && Pieces[1].SaysSameAs(at);
    }

    // A value may run on into the lines after it, so the edited text must read the same between its neighbours as alone.
    private bool KeepsNeighbours()
    {
        var text = at.Previous?.Text + string.Concat(Pieces.Select(piece => piece.Text)) + at.Next?.Text;
        var found = Split(text)[1..];
        var expected = Pieces[1..];
        if (at.Previous is { IsPreamble: false } previous) expected.Insert(0, previous);
        if (at.Next is { } next) expected.Add(next);
        if (_hasFault || found.Count != expected.Count) return false;
        return found.Zip(expected).All(pair => pair.First.SaysSameAs(pair.Second));
    }
}
