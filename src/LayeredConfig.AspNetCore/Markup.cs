using System.Globalization;
using System.Net;

namespace LayeredConfig.AspNetCore;

/// <summary>HTML. It is made only from interpolated strings, whose holes are encoded unless they are markup themselves.</summary>
internal sealed class Markup
{
    private readonly string _html;

    private Markup(string html) => _html = html;

    public static Markup None { get; } = new("");

    public static Markup Of(FormattableString template) =>
        new(string.Format(CultureInfo.InvariantCulture, template.Format, Array.ConvertAll<object?, object>(template.GetArguments(), Encode)));

    public override string ToString() => _html;

    private static string Encode(object? hole) => hole switch
    {
        Markup markup => markup._html,
        IEnumerable<Markup> parts => string.Concat(parts),
        _ => WebUtility.HtmlEncode(Convert.ToString(hole, CultureInfo.InvariantCulture) ?? ""),
    };
}
