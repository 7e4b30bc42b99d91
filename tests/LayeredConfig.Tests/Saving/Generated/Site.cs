using System.Text.Json;

namespace LayeredConfig.Tests.Saving.Generated;

public sealed class Site
{
    public string Title { get; set; } = "site";

    public List<string> Hosts { get; set; } = [];

    public List<Account> Account { get; set; } = [];

    [ListMerge(ListMergeMode.ByKey, Key = nameof(Generated.Account.Name))]
    public List<Account> Peer { get; set; } = [];

    [ListMerge(ListMergeMode.Append)]
    public List<Account> Mirror { get; set; } = [];

    public Dictionary<string, Account> Remote { get; set; } = [];

    public List<Account>[] Lists() => [Account, Peer, Mirror];

    public string Describe() => JsonSerializer.Serialize(new { Title, Hosts, Account, Peer, Mirror, Remote = Remote.OrderBy(pair => pair.Key, StringComparer.Ordinal) });
}

public sealed record Account
{
    public string Name { get; set; } = "";

    public int Port { get; set; } = 1;

    public string? Password { get; set; }

    public List<string> Tags { get; set; } = [];
}
