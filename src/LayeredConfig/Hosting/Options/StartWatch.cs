using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Hosting;

/// <summary>
/// Explains a program that ends before its host has started, as when YARP throws for a route with no <c>Match</c>. There may be no logger
/// yet, so this writes to standard error, where the runtime prints the exception.
/// </summary>
/// <param name="reads">Has heard what the program read so far.</param>
/// <param name="setup">What the calls of <c>AddLayeredConfig</c> have said.</param>
/// <param name="load">Gives the configuration as it is.</param>
internal sealed class StartWatch(KeyReads reads, Func<BuilderSetup> setup, Func<MergedConfig> load)
{
    private const int ExitCodeOfRefusal = 2;

    private bool _isArmed;

    // Null until the host's container is made.
    private AppCheck? _app;

    public KeyReads Reads => reads;

    public BuiltInCommand? Command => setup().WrappedCommand;

    private bool IsCheck => Command?.Flag == BuiltInFlag.Check;

    /// <summary>After each call, since a later one may ask for the check.</summary>
    public static void ArmIfWanted(IServiceCollection services)
    {
        foreach (var service in services)
        {
            if (service is { IsKeyedService: false, ImplementationInstance: StartWatch watch }) watch.ArmIfWanted();
        }
    }

    /// <summary>Makes the host. A value that the framework cannot read, such as a log level, fails that, and is then reported at its line.</summary>
    /// <exception cref="ConfigException">There is such a value.</exception>
    public IHost Guard(Func<IHost> createHost, IServiceProvider services, IServiceCollection descriptors)
    {
        var plan = setup().Plan;
        _app = new AppCheck(services, descriptors, reads, isBound: (type, _) => Array.Exists(plan.Bindings, binding => binding.Model.Type == type));
        try
        {
            return createHost();
        }
        catch (Exception e) when (_isArmed && !plan.Observes && e is not (ConfigException or OutOfMemoryException))
        {
            var evaluation = Explain(e);
            if (!evaluation.App!.Report.Problems.Any(problem => problem is { Severity: ConfigSeverity.Error, IsOfEarlyEnd: false })) throw;
            reads.EndStart();
            plan.Terminal?.Finish(evaluation, null, false);
            throw evaluation.App.Report.ToException();
        }
    }

    private void ArmIfWanted()
    {
        if (_isArmed || !(setup().Plan.ChecksAllOptions || IsCheck)) return;
        _isArmed = true;

        // Weak, so that a host that is never started can still be collected. One that has a flag to answer must not be.
        Arm(new WeakReference<StartWatch>(this), keep: Command is null ? null : this, reads);
    }

    private static void Arm(WeakReference<StartWatch> weak, StartWatch? keep, KeyReads reads)
    {
        AppDomain.CurrentDomain.UnhandledException += OnCrash;
        AppDomain.CurrentDomain.ProcessExit += OnExit;
        reads.StartEnded += () =>
        {
            AppDomain.CurrentDomain.UnhandledException -= OnCrash;
            AppDomain.CurrentDomain.ProcessExit -= OnExit;
        };

        void OnCrash(object sender, UnhandledExceptionEventArgs crash)
        {
            if (crash.ExceptionObject is Exception failure and not ConfigException && weak.TryGetTarget(out var watch)) watch.OnCrash(failure);
        }

        void OnExit(object? sender, EventArgs exit) => keep?.OnExit();
    }

    private Evaluation Explain(Exception? crash)
    {
        var (merged, end) = (load(), new EarlyEnd(crash, reads.Recent));
        var app = _app ?? AppCheck.WithoutServices(reads, outside: null);
        return new Evaluation(merged, Evaluation.BindAndValidate).With(app.Run(merged, CheckOccasion.Admission, end));
    }

    private Evaluation Print(Exception? crash)
    {
        reads.EndStart();
        var evaluation = Explain(crash);
        foreach (var problem in evaluation.AllProblems().ToDiagnostics().Take(Limits.ProblemsShown)) Console.Error.WriteLine(problem);
        return evaluation;
    }

    private void OnCrash(Exception crash)
    {
        var evaluation = Print(crash);
        if (IsCheck) Environment.Exit(ExitCodeOfRefusal);

        // A description needs no valid configuration, so it is given from what is known so far.
        if (Command is { Describes: true }) setup().Plan.Terminal!.Finish(evaluation, Command, false);
    }

    // Many programs catch whatever their start throws, log it, and end with 0.
    private void OnExit()
    {
        if (!IsCheck) return;
        Print(crash: null);
        if (Command!.IsStrict) Environment.ExitCode = ExitCodeOfRefusal;
    }
}
