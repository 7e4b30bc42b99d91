namespace LayeredConfig.Schema;

/// <summary>Lays several shapes over one key space, so that merging has a single guide however many types are bound.</summary>
internal static class KeyShapes
{
    /// <summary>The shape with each member whose key is a path, such as <c>a:b</c>, moved down to where that path leads.</summary>
    public static Shape Of(Shape shape)
    {
        if (!Array.Exists(shape.Members, member => member.Key.Contains(':'))) return shape;
        var nested = new Shape(shape.Type, ShapeKind.Object) { Converter = shape.Converter, NonSettings = shape.NonSettings };
        foreach (var member in shape.Members)
        {
            var path = member.Key.Split(':');
            var leaf = member.Copy(0, member.Shape);
            leaf.Rename(path[^1], member.Name.Split(':')[^1]);
            nested = Union(nested, Under(path[..^1], new Shape(shape.Type, ShapeKind.Object) { Members = [leaf] }));
        }

        return nested;
    }

    /// <summary>A section that only leads to others.</summary>
    public static Shape PrefixOnly() => new(typeof(object), ShapeKind.Object) { IsPrefixOnly = true };

    /// <summary>A shape that holds <paramref name="shape"/> at <paramref name="path"/>.</summary>
    public static Shape Under(string[] path, Shape shape)
    {
        for (var at = path.Length - 1; at >= 0; at--)
        {
            var parent = PrefixOnly();
            parent.Members = [new Member(path[at], parent) { Shape = shape }];
            shape = parent;
        }

        return shape;
    }

    /// <summary>A shape with the keys of both.</summary>
    public static Shape Union(Shape first, Shape second) => new UnionBuilder().Join(first, second, "the root");

    private sealed class UnionBuilder
    {
        // Types can contain themselves, so a pair that is being joined may come up again.
        private readonly Dictionary<Shape, Dictionary<Shape, Shape>> _joined = [];

        public Shape Join(Shape first, Shape second, string where)
        {
            first = first.KeyShape;
            second = second.KeyShape;
            if (first == second || second.Kind == ShapeKind.Any) return first;
            if (first.Kind == ShapeKind.Any) return second;
            if (first.Kind != second.Kind)
            {
                var why = $"two bound types disagree about it: one has {first.Type} there, the other {second.Type}";
                throw ShapeBuilder.Refuse($"'{where}'", why);
            }

            if (first.Kind == ShapeKind.Scalar) return first;
            _joined.TryAdd(first, []);
            if (_joined[first].TryGetValue(second, out var known)) return known;

            var union = EmptyUnion(first, second);
            _joined[first][second] = union;
            if (union.Kind == ShapeKind.Object) union.Members = JoinMembers(first, second);
            else union.Element = Join(first.Element, second.Element, where);
            return union;
        }

        private static Shape EmptyUnion(Shape first, Shape second) => new(first.IsPrefixOnly ? second.Type : first.Type, first.Kind)
        {
            IsPrefixOnly = first.IsPrefixOnly && second.IsPrefixOnly,
            Converter = first.Converter ?? second.Converter,
            Subtypes = first.Subtypes ?? second.Subtypes,
            NonSettings = [.. first.NonSettings, .. second.NonSettings],
            DeclaredDescription = first.DeclaredDescription ?? second.DeclaredDescription,
            Key = first.Key,
            List = first.List,
            Dictionary = first.Dictionary,
        };

        // A real property speaks for the key rather than a mere prefix, and a secret or guarded one rather than a plain one.
        private static Member Leading(Member first, Member second)
        {
            var isOnlySecondSecret = SecretPolicy.IsSecret(second) && !SecretPolicy.IsSecret(first);
            return first.Property is null || isOnlySecondSecret || second.IsCommandLineOnly ? second : first;
        }

        private Member[] JoinMembers(Shape first, Shape second)
        {
            var members = new List<Member>(first.Members);
            foreach (var member in second.Members)
            {
                var at = members.FindIndex(other => other.Relaxed == member.Relaxed);
                if (at < 0) members.Add(member.Copy(members.Count, member.Shape));
                else members[at] = Leading(members[at], member).Copy(at, Join(members[at].Shape, member.Shape, member.Name));
            }

            return members.ToArray();
        }
    }
}
