namespace LayeredConfig.Sources;

/// <summary>A key that was taken to mean one with another spelling. Code that asks for it as it was written still finds it.</summary>
/// <param name="Written">The key that the stock stack would give it.</param>
/// <param name="Meant">The key that it sets.</param>
/// <param name="Entry">Where it was written.</param>
internal sealed record KeyAlias(string Written, string Meant, Entry Entry);
