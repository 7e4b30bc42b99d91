using System.Net;
using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Tests.Merging;

public sealed class RepetitionTests
{
    [Fact]
    public void A_middle_section_that_omits_a_key_takes_the_default_and_not_its_neighbours() =>
        Assert.Equal([1, 7000, 3], Bind<App>("[slave]\nport=1\n[slave]\naddress=b\n[slave]\nport=3").Slave.Select(slave => slave.Port));

    [Fact]
    public void Thousands_of_sections_and_keys_arrive_whole_and_in_order()
    {
        var numbers = Enumerable.Range(0, 5000).ToList();
        var app = Bind<App>(string.Concat(numbers.Select(i => $"[slave]\nport = {i}\n")) + "[labels]\n"
            + string.Concat(numbers.Select(i => $"k{i} = {i}\n")), "--labels.K4999=last");
        Assert.Equal(numbers, app.Slave.Select(slave => slave.Port));
        Assert.Equal((5000, "last"), (app.Labels.Count, app.Labels["k4999"]));
    }

    [Fact]
    public void One_header_is_a_list_of_one_and_an_empty_one_is_an_element() =>
        Assert.Equal([new Slave()], Bind<App>("[slave]").Slave);

    [Fact]
    public void A_subsection_belongs_to_the_latest_element() =>
        Assert.Equal(["a", null, "c"], Bind<App>("[slave]\n[slave.tls]\ncert=a\n[slave]\n[slave]\n[server]\n[slave.tls]\ncert=c")
            .Slave.Select(slave => slave.Tls?.Cert));

    [Fact]
    public void Numbered_sections_come_in_numeric_order() =>
        Assert.Equal([(1, null), (2, "c"), (10, null)],
            Bind<App>("[slave10]\nport=10\n[slave1]\nport=1\n[slave2]\nport=2\n[slave2.tls]\ncert=c")
            .Slave.Select(slave => (slave.Port, slave.Tls?.Cert)));

    [Theory]
    [InlineData("[remote \"a\"]", "a")]
    [InlineData("[remote.a]", "a")]
    [InlineData("[remote:a]", "a")]
    [InlineData("[remote \"a.B\"]", "a.B")]
    [InlineData("[remote:a.B]", "a.B")]
    [InlineData("[remote \"git@host:x]\"]", "git@host:x]")]
    public void A_named_section_is_a_dictionary_entry(string header, string key) =>
        Assert.Equal(KeyValuePair.Create(key, new Slave { Port = 1 }), Assert.Single(Bind<App>(header + "\nport=1").Remote));

    [Fact]
    public void An_object_given_twice_is_one_object_but_a_key_given_twice_names_both_lines()
    {
        var server = Bind<App>("[server]\nport=1\n[server]\nmax-conn=2").Server;
        Assert.Equal((1, 2), (server.Port, server.MaxConn));
        var error = Error<App>("[server]\nport=1\n[server]\nPORT=2");
        Assert.Equal(("LC1005", "'server.PORT' is set twice, on line 2 and on line 4; remove one"), (error.Code, error.Message));
        Assert.Equal(2, Load(c => c.AddIniText("[server]\nport=1\nport=2", IniDialect.Default with { LastKeyWins = true }).Bind<App>())
            .Get<App>().Server.Port);
    }

    [Theory]
    [InlineData("tags = a\ntags = b", "a|b")]
    [InlineData("tags[] = a, b\ntags[] = c", "a, b|c")]
    [InlineData("tags = a, b,", "a|b")]
    [InlineData("tags = [1 2 3]", "1|2|3")]
    [InlineData("tags = [a, b c]", "a|b c")]
    [InlineData("tags = [\"a,b\", \"c ; \\u0064\"] ; note", "a,b|c ; d")]
    [InlineData("tags = \"a, b\", 'c'", "a, b|c")]
    [InlineData("tags = \"a\", \"b\"", "a|b")]
    [InlineData("tags = \"a, b\"", "a, b")]
    [InlineData("tags = [::1]:80, [::2]:80", "[::1]:80|[::2]:80")]
    [InlineData("tags = it's, Bob's", "it's|Bob's")]
    [InlineData("[tags]\n0 = a\n1 = b", "a|b")]
    [InlineData("tags = a\ntags =\ntags = b", "b")]
    public void A_list_of_values_has_many_spellings(string ini, string expected) => Assert.Equal(expected.Split('|'), Bind<App>(ini).Tags);

    [Fact]
    public void A_repeated_key_gives_elements_of_a_type_that_parses() =>
        Assert.Equal([new DnsEndPoint("a", 1), new DnsEndPoint("b", 2)], Bind<One<List<DnsEndPoint>>>("value = a:1\nvalue = b:2").Value);

    [Fact]
    public void Options_or_json_inside_a_value_give_objects()
    {
        Slave[] expected = [new() { Address = "my host", Port = 1111 }, new() { Port = 2, Tls = new() { Cert = "c" } }, new() { Port = 3 }];
        Assert.Equal(expected, Bind<App>("slave = --address \"my host\" --port=1111\nslave = --port 2 --cert c\nslave = {\"port\": 3}").Slave);
        Assert.Equal([expected[2], expected[2]], Load(c => c.Bind<App>(), "--slave", "--port 3", "--slave=--port=3").Get<App>().Slave);
    }

    [Fact]
    public void A_mistake_inside_a_value_has_its_own_column()
    {
        Assert.Equal("<ini text>(1,28)", Error<App>("slave = --address a --port=x").Origin.ToString());
        Assert.Equal("<ini text>(1,14)", Error<App>("numbers = 1, x, 3").Origin.ToString());
        Assert.Contains("did you mean '--port'?", Error<App>("slave = --prot 1").Message);
    }

    [Theory]
    [InlineData("[s]\na=1\n[s]\na=2\nb=3", "s:0:a=1 s:1:a=2 s:1:b=3")]
    [InlineData("[s]\na=1\n[s]\nb=2", "s:a=1 s:b=2")]
    [InlineData("[s]\n[s.t]\na=1\n[s]\n[s.t]\na=2", "s:0:t:a=1 s:1:t:a=2")]
    [InlineData("[s]\na=1\n[s]\na=2\n[s:0]\na=3", "s:0:a=3 s:1:a=2")]
    [InlineData("t=a\nt=b\nu[]=c", "t:0=a t:1=b u:0=c")]
    [InlineData("[a.b]\nc.d=1\ne:f=2", "a:b:c.d=1 a:b:e:f=2")]
    [InlineData("Logging.LogLevel.a.b=1\n[Logging]\nConsole.LogLevel.c.d=2", "logging:console:loglevel:c.d=2 logging:loglevel:a.b=1")]
    public void With_no_bound_type_a_header_repeats_when_its_keys_collide(string ini, string expected) =>
        Assert.Equal(Words(expected), Pairs(Unbound(ini)));

    [Fact]
    public void ListSection_makes_a_list_of_one() =>
        Assert.Equal(["s:0:a=1"], Pairs(Load(c => c.AddIniText("[s]\na=1").ListSection("s")).Configuration));

    [Theory]
    [InlineData("slave.port = 1", "say which element, as in slave.0.port")]
    [InlineData("[slave.tls]\ncert = c", "say which element")]
    [InlineData("server = 5", "server is a section, not a value")]
    [InlineData("[name]\na = 1\nb = 2", "name takes one value")]
    [InlineData("name[] = 1", "name takes one value")]
    [InlineData("[tags]\nx = 1", "has no keys")]
    [InlineData("name", "name is not a switch")]
    public void The_wrong_shape_is_one_error(string ini, string message) => Assert.Contains(message, Error<App>(ini).Message);
}
