namespace LayeredConfig.Tool;

/// <summary>The app or a deployment cannot be checked. The message says why, and is safe to print.</summary>
internal sealed class CannotCheckException(string message) : Exception(message);
