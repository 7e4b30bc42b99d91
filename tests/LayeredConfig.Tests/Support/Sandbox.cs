using System.Text;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Tests.Support;

/// <summary>A folder of one test's own.</summary>
public sealed class Sandbox : IDisposable
{
    // The name has a space, as a temporary folder on Windows may, so a test that splits a path fails everywhere.
    public string Root { get; } = Directory.CreateTempSubdirectory("layeredconfig test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    /// <summary>Saves as an editor does: writes beside the file, then renames.</summary>
    public void Replace(string name, string text)
    {
        var saving = Write(name + ".saving", text);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                File.Move(saving, this[name], overwrite: true);
                return;
            }
            catch (UnauthorizedAccessException) when (OperatingSystem.IsWindows() && attempt < 100)
            {
                // Windows refuses to replace a file at the moment when a reload is reading it.
                Thread.Sleep(20);
            }
        }
    }

    public EffectiveConfig Load(Action<LayeredConfigBuilder> configure, params string[] args) =>
        Given.Load(config => configure(config.SetBasePath(Root)), args);

    public ConfigDiagnostic Error(Action<LayeredConfigBuilder> configure, params string[] args) =>
        Given.Error(config => configure(config.SetBasePath(Root)), args);

    public HostApplicationBuilder HostBuilder(string args = "", bool watches = false) => HostBuilder(Words(args), watches);

    /// <summary>A host with the stock default sources, rooted here. Its own file watching is off unless asked for.</summary>
    public HostApplicationBuilder HostBuilder(string[] args, bool watches = false)
    {
        var configuration = new ConfigurationManager();
        configuration.AddInMemoryCollection([new("hostBuilder:reloadConfigOnChange", watches.ToString())]);
        var builder = Host.CreateApplicationBuilder(new HostApplicationBuilderSettings { Args = args, ContentRootPath = Root, Configuration = configuration });
        builder.Logging.ClearProviders();
        return builder;
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
