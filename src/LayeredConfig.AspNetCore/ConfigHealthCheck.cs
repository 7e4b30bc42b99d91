using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace LayeredConfig.AspNetCore;

/// <summary>A health report may be public, so it says where a problem is and quotes nothing.</summary>
internal sealed class ConfigHealthCheck(ConfigMonitor monitor) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var data = new Dictionary<string, object> { ["fingerprint"] = monitor.Current.Fingerprint, ["pendingRestart"] = monitor.PendingRestart };
        if (monitor.LastRejection?.Diagnostics.First(problem => problem.Severity == ConfigSeverity.Error) is not { } error)
            return Task.FromResult(HealthCheckResult.Healthy(data: data));

        var cause = error.Origin.Source.Length == 0 ? error.Code : $"{error.Code} at {error.Origin}";
        var description = $"A change was refused ({cause}). The last good configuration is in use.";
        return Task.FromResult(new HealthCheckResult(context.Registration.FailureStatus, description, data: data));
    }
}
