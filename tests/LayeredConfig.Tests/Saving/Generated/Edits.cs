using System.Text.Json;

namespace LayeredConfig.Tests.Saving.Generated;

/// <summary>What an admin page does to a site, several things at once.</summary>
internal sealed class Edits(Random random, Random extras)
{
    public const string Session = "SESSION";

    private int _names;

    public List<string> Done { get; } = [];

    /// <summary>The names of the elements that have been taken out, though another may since have got the name.</summary>
    public HashSet<string> Removed { get; } = [];

    /// <summary>Whether an update may also take an element out of one list and put it into another.</summary>
    public bool Transfers { get; init; }

    /// <summary>The names of the elements that have gone to another list.</summary>
    public HashSet<string> Transferred { get; } = [];

    public Site Apply(Site site)
    {
        Done.Clear();
        if (extras.Next(3) == 0) ChangeState(site.State);
        site.Account.ForEach(account => account.Session = Session);
        if (Transfers) Transfer(site.Lists()[random.Next(3)], site.Lists()[random.Next(3)]);
        for (var count = random.Next(1, 4); count > 0; count--)
        {
            var target = random.Next(9);
            if (target < 6) ChangeList(site.Lists()[target % 3], Words("account peer mirror")[target % 3]);
            else if (target < 8) ChangeDictionary(site.Remote);
            else ChangeHosts(site.Hosts);
        }

        // New objects have no identity, and are matched only within their own list.
        if (Transfers || random.Next(4) > 0) return site;
        Done.Add("replace everything");
        return JsonSerializer.Deserialize<Site>(JsonSerializer.Serialize(site))!;
    }

    private string Choose(string target, string kinds)
    {
        var kind = Words(kinds)[random.Next(Words(kinds).Length)];
        Done.Add($"{kind} {target}");
        return kind;
    }

    private string NewName() => $"x{++_names:D2}";

    private void Transfer(List<Account> from, List<Account> to)
    {
        if (from.Count == 0 || from == to) return;
        var moved = from[random.Next(from.Count)];
        Done.Add($"transfer {moved.Name}");
        Transferred.Add(moved.Name);
        from.RemoveAll(account => ReferenceEquals(account, moved));
        to.Insert(random.Next(to.Count + 1), moved);
    }

    private void ChangeList(List<Account> list, string name)
    {
        var (at, to) = (random.Next(list.Count), random.Next(list.Count + 1));
        switch (Choose($"{name} {at} {to}", list.Count == 0 ? "add" : "add append move sort copy remove edit edit with"))
        {
            case "add": list.Insert(to, new Account { Name = NewName(), Password = random.Next(2) == 0 ? null : $"new-secret-{_names}" }); break;
            case "append": list.Add(new Account { Name = NewName() }); break;
            case "move":
                var moved = list[at];
                list.RemoveAt(at);
                list.Insert(Math.Min(to, list.Count), moved);
                break;
            case "sort": list.Sort((a, b) => string.CompareOrdinal(b.Name, a.Name)); break;
            case "copy": list.Insert(to, list[at] with { Name = NewName(), Tags = [.. list[at].Tags] }); break;
            case "remove":
                Removed.Add(list[at].Name);
                list.RemoveAt(at);
                break;
            case "with" when !Transferred.Contains(list[at].Name): list[at] = list[at] with { Port = random.Next(5, 9) }; break;
            default: Edit(list[at]); break;
        }
    }

    private void ChangeDictionary(Dictionary<string, Account> entries)
    {
        var key = entries.Keys.ElementAtOrDefault(random.Next(entries.Count)) ?? "";
        var other = NewName() + Words("- .eu _x")[random.Next(3)];
        switch (Choose($"remote {key} {other}", entries.Count == 0 ? "add" : "add rename rename copy remove edit edit"))
        {
            case "add": entries[other] = new Account { Name = NewName() }; break;
            case "rename":
                entries[other] = entries[key];
                entries.Remove(key);
                break;
            case "copy": entries[other] = entries[key] with { Name = NewName(), Tags = [.. entries[key].Tags] }; break;
            case "remove":
                Removed.Add(entries[key].Name);
                entries.Remove(key);
                break;
            default: Edit(entries[key]); break;
        }
    }

    private void ChangeState(Dictionary<string, object> state)
    {
        object[] values = [5, 0.5, true, "5", "a, b", new List<object> { 1, "x" }, new Dictionary<string, object> { ["k"] = 1 }, new Account { Name = "kept" }];
        var value = state[$"k{extras.Next(2)}"] = values[extras.Next(values.Length)];
        Done.Add($"state {value.GetType().Name}");
    }

    private void ChangeHosts(List<string> hosts)
    {
        switch (Choose("hosts", hosts.Count == 0 ? "append" : "append reverse remove"))
        {
            case "append": hosts.Add(NewName()); break;
            case "reverse": hosts.Reverse(); break;
            default: hosts.RemoveAt(random.Next(hosts.Count)); break;
        }
    }

    private void Edit(Account account)
    {
        switch (Choose(account.Name, "port port password tags"))
        {
            case "port": account.Port = random.Next(1, 9); break;
            case "password": account.Password = random.Next(3) == 0 ? null : $"new-secret-{NewName()}"; break;
            default: account.Tags.Insert(0, NewName()); break;
        }
    }
}
