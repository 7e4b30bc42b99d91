using System.Reflection;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace LayeredConfig.Tests.Support;

/// <summary>Runs the tests of one class where there is no <c>dotnet test</c>, as under Wine. It prints a line for each result.</summary>
internal sealed class ClassRunner : LongLivedMarshalByRefObject, IMessageSink
{
    private readonly List<ITestCase> _found = [];
    private readonly TaskCompletionSource _discovered = new();
    private readonly TaskCompletionSource _finished = new();
    private bool _hasFailed;

    /// <summary>With no arguments, lists the test classes. Otherwise takes a class, then the <c>Class.Method</c> names to leave out.</summary>
    public static int Main(string[] args)
    {
        if (args.Length > 0) return new ClassRunner().Run(args[0], leftOut: args[1..]);
        foreach (var type in typeof(ClassRunner).Assembly.GetExportedTypes().Where(HasTests).OrderBy(type => type.FullName, StringComparer.Ordinal))
            Console.WriteLine(type.FullName);
        return 0;
    }

    public bool OnMessage(IMessageSinkMessage message)
    {
        switch (message)
        {
            case ITestCaseDiscoveryMessage discovery:
                _found.Add(discovery.TestCase);
                break;
            case IDiscoveryCompleteMessage:
                _discovered.SetResult();
                break;
            case ITestPassed passed:
                Console.WriteLine($"PASS {NameOf(passed.TestCase)}");
                break;
            case ITestSkipped skipped:
                Console.WriteLine($"SKIP {NameOf(skipped.TestCase)}: {skipped.Reason}");
                break;
            case IFailureInformation failure:
                _hasFailed = true;
                Console.WriteLine($"FAIL {(failure as ITestMessage)?.Test.DisplayName}");
                Console.WriteLine(ExceptionUtility.CombineMessages(failure));
                Console.WriteLine(ExceptionUtility.CombineStackTraces(failure));
                break;
            case ITestAssemblyFinished:
                _finished.SetResult();
                break;
        }

        return true;
    }

    private static bool HasTests(Type type) => !type.IsAbstract && type.GetMethods().Any(method => method.IsDefined(typeof(FactAttribute)));

    private static string NameOf(ITestCase test) => $"{test.TestMethod.TestClass.Class.ToRuntimeType().Name}.{test.TestMethod.Method.Name}";

    private int Run(string className, string[] leftOut)
    {
        WineExceptionFrames.DropAtEachThrow();
        var assembly = typeof(ClassRunner).Assembly;
        using var framework = new XunitTestFramework(new NullMessageSink());
        framework.GetDiscoverer(Reflector.Wrap(assembly)).Find(className, includeSourceInformation: false, this, new Defaults());
        _discovered.Task.Wait();

        var isLeftOut = _found.ToLookup(test => leftOut.Contains(NameOf(test)));
        foreach (var test in isLeftOut[true]) Console.WriteLine($"OMIT {NameOf(test)}");
        framework.GetExecutor(assembly.GetName()).RunTests(isLeftOut[false], this, new Defaults());
        _finished.Task.Wait();
        return _hasFailed || _found.Count == 0 ? 1 : 0;
    }

    private sealed class Defaults : ITestFrameworkDiscoveryOptions, ITestFrameworkExecutionOptions
    {
        public TValue GetValue<TValue>(string name) => default!;

        public void SetValue<TValue>(string name, TValue value) => throw new NotSupportedException();
    }
}
