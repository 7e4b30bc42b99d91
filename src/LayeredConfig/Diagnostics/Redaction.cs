namespace LayeredConfig.Diagnostics;

/// <summary>
/// Says what a message may show, and is asked only as the message is rendered. This one knows no configuration, so it shows no value and
/// nothing that the program's code said. That of a merged tree shows what it has found to be no secret.
/// </summary>
internal class Redaction
{
    public const string Mask = "***";

    public static Redaction WithoutTree { get; } = new();

    /// <summary>The program has secret settings, so a line that could not be read may be part of one.</summary>
    public virtual bool ExpectsSecrets => false;

    /// <summary>The offset from which a quoted line is masked; null if it is not.</summary>
    /// <param name="span">What the message points at.</param>
    /// <param name="lineStart">Where the quoted part of its line starts.</param>
    public virtual int? MaskStart(SourceSpan span, int lineStart) => span.Setting?.ValueStart;

    /// <summary>Whether a message may quote a value, which is at the span or, if that is nowhere, is what the program holds at the key.</summary>
    public virtual bool MayQuote(string value, SourceSpan span, string key) => false;

    /// <summary>A key, an origin or the library's own words, with each secret masked.</summary>
    public virtual string Scrub(string text) => EmbeddedPasswords.Mask(text);

    /// <summary>The same for what the program's code said, which may quote even a short secret.</summary>
    public virtual string ScrubProgramsWords(string text) => "(withheld)";
}
