using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>One setting as text.</summary>
internal static class SettingText
{
    /// <summary>For a program to read, so a secret is refused rather than replaced by a mark. Null for no value.</summary>
    /// <exception cref="ConfigException">It is secret, or a section.</exception>
    public static string? Of(string key, Setting setting, string adviceForSecret)
    {
        if (setting.HidesSomething && setting.IsFlat) throw Report.Failure(Problem.SecretWithheld(key, adviceForSecret), key: key);
        if (!setting.IsFlat) throw Report.Failure(Problem.NotOneValue(key, setting.Leaves(key).First().Key), key: key);
        if (setting.Kind == SettingKind.Null || setting.HasNoValue) return null;
        return setting.IsLeaf ? setting.Text : IniText.Value(setting);
    }

    public static string OriginOf(Setting setting) => setting.IsFromCode ? "set by the program" : setting.ShownOrigin ?? "default";

    /// <summary>For a person to read, on one line.</summary>
    public static string Show(Setting setting, bool isSecret = false)
    {
        if (setting.Kind == SettingKind.Null) return IniText.Null;
        if (isSecret || setting.HidesSomething) return IniText.WithheldMark;
        var text = IniText.Value(setting);
        return text.Length == 0 ? "\"\"" : text;
    }
}
