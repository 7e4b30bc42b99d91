using System.Text;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Benchmarks;

internal static class Contenders
{
    // A call is replaced by the generated binder; a delegate is not.
    private static readonly Func<IConfiguration, Fleet?> BindByReflection = ConfigurationBinder.Get<Fleet>;

    /// <summary>With no variables, like the others, so that only the text is measured.</summary>
    public static EffectiveConfig Layered(string ini, UnknownKeyPolicy policy = UnknownKeyPolicy.Error) =>
        EffectiveConfig.Load([], config => config.AddIniText(ini).AddEnvironment("FLEET_", []).OnUnknownKey(policy).Bind<Fleet>());

    public static IConfiguration Stock(string ini) => new ConfigurationBuilder().AddIniStream(new MemoryStream(Encoding.UTF8.GetBytes(ini))).Build();

    public static Fleet StockReflection(string ini) => BindByReflection(Stock(ini))!;

    public static Fleet StockGenerated(string ini) => Stock(ini).Get<Fleet>()!;
}
