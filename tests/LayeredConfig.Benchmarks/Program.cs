using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using LayeredConfig.Benchmarks;
using Perfolizer.Horology;

if (args is ["cold-start"]) return ColdStarts.Run();
if (args is ["outside"]) return OutsideChecks.Run();
if (args is ["growth"]) return Growth.Run();
if (args is ["saves"]) return Saves.Run();

// The long warm-up lets tiered compilation finish for every contender before anything is measured.
var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithIterationTime(TimeInterval.FromMilliseconds(200))
    .WithWarmupCount(15).WithIterationCount(15);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Sections).Assembly)
    .Run(args, DefaultConfig.Instance.AddJob(job).AddDiagnoser(MemoryDiagnoser.Default));
return summaries.All(summary => summary.Reports.All(report => report.Success)) ? 0 : 1;
