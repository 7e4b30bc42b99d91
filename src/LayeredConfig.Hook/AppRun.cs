using System.Diagnostics;
using System.Text.Json;
using LayeredConfig.Checking;
using LayeredConfig.Framework;
using LayeredConfig.Hosting;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

[assembly: HostingStartup(typeof(LayeredConfig.Hook.AppRun.WebStartup))]

namespace LayeredConfig.Hook;

/// <summary>Follows the app's start from inside its process, and ends it with an answer as soon as its host is built.</summary>
internal sealed class AppRun(Request request) : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>
{
    // The tool ends the process as soon as it sees the answer. This is for a tool that has itself been ended.
    private static readonly TimeSpan LongestWaitForTool = TimeSpan.FromSeconds(20);

    private static AppRun? _current;

    private readonly int _mainThread = Environment.CurrentManagedThreadId;
    private RunningApp _app = new();
    private Exception? _lastThrown;
    private int _hasEnded;

    public static void Begin()
    {
        var request = JsonSerializer.Deserialize(File.ReadAllBytes(Environment.GetEnvironmentVariable(Request.Variable)!), Messages.Default.Request)!;
        new Surroundings(request).SetVariables();
        var run = _current = new AppRun(request);
        if (!request.BuildsHost) run.End(new RunningApp { HasNoHost = true });

        AppDomain.CurrentDomain.UnhandledException += (_, crash) => run.EndEarly(crash.ExceptionObject as Exception);

        // Many programs catch whatever their start throws, log it, and return.
        AppDomain.CurrentDomain.FirstChanceException += (_, thrown) => run.NoteThrown(thrown.Exception);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => run.EndEarly(run._lastThrown);
        DiagnosticListener.AllListeners.Subscribe(run);
    }

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == Assumptions.HostListener) value.Subscribe(this);
    }

    public void OnNext(KeyValuePair<string, object?> value)
    {
        if (_hasEnded != 0) return;
        if (value is { Key: Assumptions.HostBuilding, Value: IHostBuilder builder }) builder.ConfigureAppConfiguration(Observe).ConfigureServices(NoteServices);
        if (value is not { Key: Assumptions.HostBuilt, Value: IHost host }) return;
        _app = _app with { Services = host.Services };
        if (!request.RunsUntilStart) End(_app);
    }

    public void OnError(Exception error)
    {
    }

    public void OnCompleted()
    {
    }

    // Options may fail while the host is made, and a check of those explains that best.
    private void NoteServices(HostBuilderContext context, IServiceCollection services)
    {
        _app = _app with { Descriptors = services, Root = context.Configuration as IConfigurationRoot };
        services.AddSingleton<IHostLifetime>(provider =>
        {
            _app = _app with { Services = provider };
            return new EndingLifetime(() => End(_app));
        });
    }

    private void NoteThrown(Exception exception)
    {
        if (Environment.CurrentManagedThreadId == _mainThread || _lastThrown is null) _lastThrown = exception;
    }

    // An app that has called AddLayeredConfig itself is checked with its own set-up.
    private void Observe(IConfigurationBuilder builder)
    {
        var owner = OwnSource.OwnerIn(builder, host: null);
        if (owner is Installation) return;
        var observer = owner as Observer ?? _app.Observer ?? new Observer(builder);
        if (owner is null) observer.Add(host: null, new Surroundings(request).Plan);
        observer.Reads.BeginStart();
        _app = _app with { Observer = observer, Root = builder as IConfigurationRoot };
    }

    private void EndEarly(Exception? crash) => End(_app with { End = new EarlyEnd(crash, _app.Reads?.Recent ?? []) });

    private void End(RunningApp app)
    {
        if (Interlocked.Exchange(ref _hasEnded, 1) != 0) return;
        var partial = request.AnswerPath + ".part";
        File.WriteAllBytes(partial, JsonSerializer.SerializeToUtf8Bytes(Inspection.Answer(request, app), Messages.Default.Answer));
        File.Move(partial, request.AnswerPath);

        // Nothing more of the app's may run, not even its handlers for the end of the process.
        Thread.Sleep(LongestWaitForTool);
        Process.GetCurrentProcess().Kill();
    }

    /// <summary>A web host runs this as its builder is made, so the reads before <c>Build()</c> are heard too.</summary>
    internal sealed class WebStartup : IHostingStartup
    {
        public void Configure(IWebHostBuilder builder) => _current?.ObserveWeb(builder);
    }

    private void ObserveWeb(IWebHostBuilder builder)
    {
        // The old WebHost announces nothing, and would go on to open its ports.
        if (builder.GetType().Name == "WebHostBuilder") End(new RunningApp { HasNoHost = true });
        if (!request.UsesLibrary) builder.ConfigureAppConfiguration(Observe);
    }

    /// <summary>A host asks its lifetime before it does anything else to start.</summary>
    private sealed class EndingLifetime(Action end) : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken)
        {
            end();
            return Task.CompletedTask;
        }

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
