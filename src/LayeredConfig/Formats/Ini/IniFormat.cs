using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

internal sealed record IniFormat(IniDialect Dialect) : FileFormat
{
    public override string Name => "ini";

    public static IniFormat Of(IniDialect? dialect) => new(dialect ?? IniDialect.Default);

    public override Layer Read(SourceText text, FileRequest request, FileStore files, Report report) =>
        new IniReader(files, report, Dialect.For(text.Text)).Read(text, request);
}
