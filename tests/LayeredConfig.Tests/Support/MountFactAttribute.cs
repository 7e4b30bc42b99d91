namespace LayeredConfig.Tests.Support;

/// <summary>A test that mounts something in a namespace of its own, and is skipped where the system does not allow one.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class MountFactAttribute : FactAttribute
{
    public MountFactAttribute()
    {
        Skip = new UnixFactAttribute("unshare", "mount").Skip;
        if (Skip is not null) return;
        using var box = new Sandbox();
        if (box.Run("unshare", "-rm mount -t tmpfs none .").ExitCode != 0) Skip = "Needs a mount namespace.";
    }
}
