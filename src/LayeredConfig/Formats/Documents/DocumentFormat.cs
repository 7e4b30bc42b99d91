using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Ends the reading of a document. <paramref name="describe"/> is given the format's name.</summary>
internal sealed class DocumentException(Func<string, Problem> describe, int offset) : FormatException(describe("text").Message)
{
    public int Offset => offset;

    public Problem ProblemIn(string format) => describe(format);
}

/// <summary>Reads files with a format that the program added.</summary>
internal sealed record DocumentFormat(ConfigFormat Format) : FileFormat
{
    public override string Name => Format.Name.ToLowerInvariant();

    public override Layer Read(SourceText text, FileRequest request, FileStore files, Report report)
    {
        try
        {
            if (MemoryNeed.Refusal(text.Text, Format.Name) is { } tooLarge) report.Add(tooLarge, SourceSpan.Whole(text));
            else return new Layer(LayerRules.Document, new DocumentEntries(text).Of(Format.Read(text.Text)));
        }
        catch (DocumentException e)
        {
            var offset = Math.Clamp(e.Offset, 0, text.Text.Length);
            report.Add(e.ProblemIn(Format.Name), SourceSpan.Unparsed(text, offset, 1));
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // A parser may trip over a damaged file, and quote a secret as it does.
            report.Add(Problem.Invalid(Format.Name, $"its reader failed with {e.GetType().Name}"), SourceSpan.Whole(text));
        }

        report.IsIncomplete = true;
        return new Layer(LayerRules.Document, []);
    }
}
