using System.Text.Json;
using System.Text.Json.Serialization;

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

    public Dictionary<string, object> State { get; set; } = [];

    public List<Account>[] Lists() => [Account, Peer, Mirror];

    public string Describe() => JsonSerializer.Serialize(new { Title, Hosts, Account, Peer, Mirror, Remote = Sorted(Remote), State = Sorted(State) });

    private static SortedDictionary<string, T> Sorted<T>(Dictionary<string, T> entries) => new(entries, StringComparer.Ordinal);
}

public sealed record Account
{
    public string Name { get; set; } = "";

    [RenamedFrom("number")]
    public int Port { get; set; } = 1;

    public string? Password { get; set; }

    [JsonIgnore]
    public string? Session { get; set; }

    public List<string> Tags { get; set; } = [];
}
