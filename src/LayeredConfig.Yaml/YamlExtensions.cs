using LayeredConfig.Yaml;

namespace LayeredConfig;

/// <summary>Adds YAML to the formats that a configuration reads.</summary>
public static class YamlExtensions
{
    /// <summary>Reads a YAML file, then its sibling for the environment if there is one. It also does what <see cref="AddYamlFormat"/> does.</summary>
    /// <param name="builder">The builder.</param>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    public static LayeredConfigBuilder AddYamlFile(this LayeredConfigBuilder builder, string path, bool optional = false)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.AddFile(path, new YamlFormat(), optional);
    }

    /// <summary>Lets <c>--config</c> and <c>AddDirectory</c> read YAML files.</summary>
    public static LayeredConfigBuilder AddYamlFormat(this LayeredConfigBuilder builder)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.AddFormat(new YamlFormat());
    }
}
