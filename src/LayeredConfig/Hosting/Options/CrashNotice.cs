using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Hosting;

/// <summary>
/// A package may throw for a mistyped key before the host can start, as YARP does for a route with no <c>Match</c>. There may be no logger
/// yet, so the near misses go to standard error, where the runtime prints the exception.
/// </summary>
internal static class CrashNotice
{
    public static void Arm(RootState root)
    {
        // Weak, so that a host that is never started can still be collected.
        var weak = new WeakReference<RootState>(root);
        AppDomain.CurrentDomain.UnhandledException += OnCrash;
        root.Reads.StartEnded += () => AppDomain.CurrentDomain.UnhandledException -= OnCrash;

        void OnCrash(object sender, UnhandledExceptionEventArgs crash)
        {
            if (crash.ExceptionObject is not ConfigException && weak.TryGetTarget(out var crashed)) Print(crashed);
        }
    }

    private static void Print(RootState root)
    {
        if (root.Loader.Last is not { } load || root.Reads.IsIncomplete) return;
        var report = load.Merged.NewReport();
        new UnreadKeys(load.Merged, root.Reads.ToTree(), report) { OnlyNearMisses = true }.Report();
        foreach (var warning in report.ToDiagnostics().Take(Limits.ProblemsShown)) Console.Error.WriteLine(warning);
    }
}
