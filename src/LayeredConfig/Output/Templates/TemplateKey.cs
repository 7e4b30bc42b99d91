using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>One key of a starter file.</summary>
/// <param name="Option">What help says of it.</param>
/// <param name="Notes">Its description, default and choices, in lines that hold no line break.</param>
internal sealed record TemplateKey(HelpOption Option, List<string> Notes)
{
    private const int NoteWidth = 96;

    /// <summary>Uncommented, it would change something: it adds an element, or its default cannot be written. So it is commented out twice.</summary>
    public bool IsExample
    {
        get
        {
            if (!Option.IsInDefaults || Option.OnlyForTags is not null) return true;
            if (Option.IsRequired) return false;

            // The stock binder would add a list to its default.
            if (Option is { IsList: true, Shape.FollowsStock: true }) return true;
            return Option.DefaultSetting is null || IsPath;
        }
    }

    /// <summary>Its default, or an empty value to fill in.</summary>
    public Setting Value
    {
        get
        {
            if (Option is { DefaultSetting: { } byDefault, IsRequired: false } && !IsPath) return byDefault;
            return Option is { IsList: true, Shape.FollowsStock: true } ? new Setting("", SettingKind.List) : new Setting("", SettingKind.Value) { Text = Option.Default ?? "" };
        }
    }

    // A path in a file starts at that file's folder, and a default's at the working folder.
    private bool IsPath => (Option.Shape.Element ?? Option.Shape).Converter is { IsPath: true };

    public static List<TemplateKey> ListFor(ConfigSchema schema) =>
        HelpOption.ListFor(schema).FindAll(option => !option.IsCommandLineOnly).ConvertAll(option => new TemplateKey(option, Wrap(HelpRow.For(option, schema).About)));

    public static List<string> Wrap(string? text)
    {
        if (string.IsNullOrWhiteSpace(text)) return [];
        var page = new HelpPage(NoteWidth);
        page.WriteParagraph(text, hangingIndent: 0);
        return [.. page.ToString().TrimEnd('\n').Split('\n')];
    }

    public static bool IsPlaceholder(string part) => part is HelpOption.AnyIndex or HelpOption.AnyName;
}
