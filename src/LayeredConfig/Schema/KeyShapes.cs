namespace LayeredConfig.Schema;

/// <summary>Lays several shapes over one key space, so that merging has a single guide however many types are bound.</summary>
internal static class KeyShapes
{
    public static Shape PrefixOnly() => new(typeof(object), ShapeKind.Object) { IsPrefixOnly = true };

    public static Shape Of(Shape shape)
    {
        var nests = false;
        foreach (var member in shape.Members) nests |= member.Key.Contains(':');
        if (!nests) return shape;
        var layout = new Shape(shape.Type, ShapeKind.Object) { Converter = shape.Converter };
        foreach (var member in shape.Members)
        {
            var path = member.Key.Split(':');
            var leaf = member.Copy(0, member.Shape);
            leaf.Rename(path[^1], member.Name.Split(':')[^1]);
            layout = Join(layout, Under(path[..^1], new Shape(shape.Type, ShapeKind.Object) { Members = [leaf] }));
        }

        return layout;
    }

    /// <summary>A shape that holds <paramref name="shape"/> at <paramref name="path"/>.</summary>
    public static Shape Under(string[] path, Shape shape)
    {
        for (var i = path.Length - 1; i >= 0; i--)
        {
            var passage = PrefixOnly();
            passage.Members = [new Member(path[i], passage) { Shape = shape }];
            shape = passage;
        }

        return shape;
    }

    public static Shape Join(Shape a, Shape b) => Join(a.KeyShape, b.KeyShape, "the root", []);

    private static Shape Join(Shape a, Shape b, string where, Dictionary<(Shape, Shape), Shape> joined)
    {
        if (a == b || b.Kind == ShapeKind.Any || (a.Kind == ShapeKind.Scalar && b.Kind == ShapeKind.Scalar)) return a;
        if (a.Kind == ShapeKind.Any) return b;
        if (joined.TryGetValue((a, b), out var known)) return known;
        if (a.Kind != b.Kind)
            throw ShapeBuilder.Refuse($"'{where}'", $"two bound types disagree about it: one has {a.Type} there, the other {b.Type}");
        var union = joined[(a, b)] = new Shape(a.IsPrefixOnly ? b.Type : a.Type, a.Kind)
        {
            IsPrefixOnly = a.IsPrefixOnly && b.IsPrefixOnly,
            Converter = a.Converter ?? b.Converter,
            Description = a.Description ?? b.Description,
            Key = a.Key,
            List = a.List,
            Dictionary = a.Dictionary,
        };
        if (a.Kind != ShapeKind.Object) return union.Holding(Join(a.Element.KeyShape, b.Element.KeyShape, where, joined));
        var members = a.Members.ToList();
        foreach (var member in b.Members)
        {
            var at = members.FindIndex(other => other.Relaxed == member.Relaxed);
            if (at < 0)
            {
                members.Add(member.Copy(members.Count, member.Shape));
                continue;
            }

            var lead = members[at].Property is null || (member.IsSecret && !members[at].IsSecret) ? member : members[at];
            members[at] = lead.Copy(at, Join(members[at].Shape.KeyShape, member.Shape.KeyShape, member.Name, joined));
        }

        union.Members = [.. members];
        return union;
    }
}
