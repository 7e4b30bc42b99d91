using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>
/// What the layers give for a member that is never saved, such as a password with <c>[JsonIgnore]</c>. No setting stands for it, so it is
/// not compared with the rest, and yet it must stay with its element when a list or a dictionary changes.
/// </summary>
internal static class UnsavedKeys
{
    /// <summary>The nodes that some layer gives for such members, at any depth.</summary>
    public static IEnumerable<Node> In(Setting settings) => settings.Descendants().SelectMany(part => MembersOf(part).Select(member => NodeOf(member, part))).OfType<Node>();

    /// <summary>The old object was given such a value, and the new one does not hold it.</summary>
    public static bool AreLeftBehind(Setting old, Setting now) => In(old).Any() && HeldBy(old) != HeldBy(now);

    /// <summary>What the objects hold in such members, as text that is only ever compared.</summary>
    public static string HeldBy(Setting settings) =>
        string.Join(',', settings.Descendants().SelectMany(part => MembersOf(part).Select(member => ObjectState.Of(member.Accessor.TryGet(part.Instance)))));

    /// <summary>Refuses a save after which an element would lack such a value of its own, or have another's.</summary>
    public static void Check(string key, Setting wanted, Setting loaded, bool isInElement = false, bool isNew = false)
    {
        isNew |= wanted.Notes.IsNew;
        foreach (var member in isInElement ? MembersOf(wanted) : [])
        {
            var (before, after) = (isNew ? null : NodeOf(member, wanted), NodeOf(member, loaded));
            if (TextOf(before) != TextOf(after))
                throw EditRefusal.Of(key, $"its '{member.Name}' is never saved, so what {(before ?? after)!.Start.Origin} gives would not stay with its element");
        }

        foreach (var (want, have) in wanted.PairChildren(loaded).Where(pair => pair is ({ IsFlat: false }, not null)))
            Check(want!.KeyUnder(key), want, have!, isInElement || wanted.Shape is { IsCollection: true }, isNew);
    }

    private static IEnumerable<Member> MembersOf(Setting part) => part.IsObject ? part.Shape!.Members.Where(member => !member.IsSaved) : [];

    private static Node? NodeOf(Member member, Setting owner) => owner.Node.Child(owner.Shape!, member);

    // A reference may follow a key that the same update changes.
    private static string? TextOf(Node? node) => node switch
    {
        Entry entry => entry.Template ?? entry.Text.ToString(),
        Branch section => string.Join('\n', section.Given().Select(child => $"{child.Name}={TextOf(child.Node)}")),
        _ => null,
    };
}
