using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>A child that some layer has given.</summary>
/// <param name="Position">Its place in its branch.</param>
/// <param name="Name">Its name in <c>IConfiguration</c>.</param>
/// <param name="Node">What it holds.</param>
internal sealed record NamedNode(int Position, string Name, Node Node);
