using LayeredConfig.Toml;

namespace LayeredConfig;

/// <summary>Adds TOML to the formats that a configuration reads.</summary>
public static class TomlExtensions
{
    /// <summary>Reads a TOML file, then its sibling for the environment if there is one. It also does what <see cref="AddTomlFormat"/> does.</summary>
    /// <param name="builder">The builder.</param>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    public static LayeredConfigBuilder AddTomlFile(this LayeredConfigBuilder builder, string path, bool optional = false)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.AddFile(path, new TomlFormat(), optional);
    }

    /// <summary>Lets <c>--config</c> and <c>AddDirectory</c> read TOML files.</summary>
    public static LayeredConfigBuilder AddTomlFormat(this LayeredConfigBuilder builder)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.AddFormat(new TomlFormat());
    }
}
