using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>The error of every editor for a change that it will not make.</summary>
internal static class EditRefusal
{
    public static ConfigException Of(string key, string why) => Report.Failure(Problem.CannotEdit(Display.Shorten(key), why), key: key);
}
