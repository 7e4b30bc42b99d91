using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Checking;

/// <summary>What the library says of its own bound types, where their values are valid or their keys are far from the message.</summary>
public sealed class AdviceTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("'\"http://a/\"'", true)]
    [InlineData("<your url>", true)]
    [InlineData("http//a", true)]
    [InlineData("${URL}", true)]
    [InlineData("example.com/bot", true)]
    [InlineData("v1.0/items", false)]
    [InlineData("index.html", false)]
    [InlineData("/health", false)]
    [InlineData("http://a/", false)]
    public void A_broken_URL_that_passes_as_a_relative_one_gets_a_warning(string text, bool isDoubtful) =>
        Assert.Equal(isDoubtful, Load<Fleet>($"home = {text}\nmax-pool = 1").Warnings.Any(warning => warning.Code == "LC2009"));

    [Fact]
    public void A_result_that_names_a_member_inside_a_list_has_its_key_and_line()
    {
        var problem = Error<Fleet>("max-pool = 1\n[ship]\naddress = a\n[ship]\naddress = a");
        Assert.Equal(("ship.1.address", 5), (problem.Key, problem.Origin.Line));
    }

    [Theory]
    [InlineData("""{"Shop": {"MaxPool": 1, "MaxPol": 1}}""", "did you mean 'Shop.MaxPool'?")]
    [InlineData("""{"shop": {"maxPool": 1, "maxPol": 1}}""", "did you mean 'shop.maxPool'?")]
    [InlineData("""{"Shop": {"Home": "/"}}""", "Shop.MaxPool is required; set \"MaxPool\" inside Shop,")]
    public void An_app_of_JSON_files_is_advised_in_their_format_and_spelling(string json, string expected) =>
        Assert.Contains(expected, Error(config => config.AddJsonText(json).Bind<Fleet>("Shop")).Message);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Options_of_a_section_that_is_bound_only_as_a_member_get_one_warning(bool isInjected)
    {
        using var app = new Startup(BuilderKind.Application, _box, "--max-pool=1").Line(config => config.Bind<Fleet>())
            .Services((services, _) =>
            {
                if (isInjected) services.AddSingleton<Pilot>();
            }).Start();
        Assert.Equal(isInjected ? 1 : 0, app.Log.All.Count());
        _ = app.Get<IOptions<Ship>>().Value;
        Assert.Contains("call Bind<Ship>(\"flagship\") too", Assert.Single(app.Log.All));
    }

    [Fact]
    public void They_get_none_once_something_configures_them()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--max-pool=1").Line(config => config.Bind<Fleet>())
            .Services((services, _) => services.AddSingleton<Pilot>().Configure<Ship>(ship => ship.Address = "a")).Start();
        Assert.Equal("a", app.Get<Pilot>().Address);
        Assert.Empty(app.Log.All);
    }

    public sealed class Fleet : IValidatableObject
    {
        public required int MaxPool { get; set; }

        public Uri? Home { get; set; }

        public Ship Flagship { get; set; } = new();

        public List<Ship> Ship { get; set; } = [];

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
            Ship is [var first, var second] && first.Address == second.Address ? [new ValidationResult("it is taken", ["Ship[1].Address"])] : [];
    }

    public sealed class Ship
    {
        public string? Address { get; set; }
    }

    public sealed class Pilot(IOptions<Ship> ship)
    {
        public string? Address => ship.Value.Address;
    }
}
