using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using CsCheck;

namespace LayeredConfig.Tests.Values;

public sealed class ValueTests
{
    [Flags]
    public enum Access : sbyte
    {
        Read = 1,
        Write = 2,
        RunAsAdmin = -128,
    }

    /// <summary>A value, the text that it is written as, then other texts that mean it.</summary>
    public static TheoryData<object, string[]> Accepted() => new()
    {
        { 1000, ["1000", "+1000", "1_000", "0x3E8", "0o1750", "0b1111101000", "01000"] },
        { sbyte.MinValue, ["-128", "-0x80"] },
        { UInt128.MaxValue, ["340282366920938463463374607431768211455", "0xffffffffffffffffffffffffffffffff"] },
        { 3.0, ["3", "3.", "+3.0", "30e-1", "0x1.8p1", "0X3"] },
        { double.NegativeInfinity, ["-inf", "-Infinity"] },
        { float.NaN, ["nan", "NaN"] },
        { 0.375m, ["0.375", "3.75e-1", "0x1.8p-2"] },
        { true, ["true", "YES", "On", "1"] },
        { false, ["false", "no", "OFF", "0"] },
        { DayOfWeek.Friday, ["friday", "FRIDAY", "5"] },
        { Access.Read | Access.RunAsAdmin, ["read, run-as-admin", "RUN_AS_ADMIN|Read", "-127"] },
        { new TimeSpan(12, 34, 56), ["12h34m56s", "12 hours 34 minutes 56 seconds", "PT12H34M56S", "12:34:56", "45296s"] },
        { TimeSpan.FromHours(24), ["1d", "24:00:00", "1.00:00:00", "1:00:00:00", "P1D", "24H"] },
        { TimeSpan.FromMilliseconds(-1500), ["-1.5s", "-1500ms", "-00:00:01.5"] },
        { TimeSpan.FromMicroseconds(10), ["10us", "10µs", "10000ns"] },
        { TimeSpan.Zero, ["0s", "0"] },
        { Timeout.InfiniteTimeSpan, ["infinite", "INFINITE"] },
        { new ByteSize(10_000), ["10kB", "10000", "10 KB", "10_000B"] },
        { new ByteSize(3L << 29), ["1.5GiB", "1536M", "1536Mi"] },
        { new ByteSize(512), ["512", "0.5k"] },
        { new DateOnly(2026, 3, 4), ["2026-03-04", "4 March 2026", "MAR 4, 2026", "20260304"] },
        { new TimeOnly(14, 30), ["14:30:00", "14:30", "2:30 pm"] },
        { new DateTime(2026, 3, 4, 5, 6, 0, DateTimeKind.Utc), ["2026-03-04T05:06:00Z", "2026-03-04T07:06+02:00", "Wed, 04 Mar 2026 05:06:00 GMT"] },
        { new DateTime(2026, 3, 4, 5, 6, 0), ["2026-03-04T05:06:00", "2026-03-04 05:06", "March 4, 2026 5:06 AM"] },
        { new DateTimeOffset(2026, 3, 4, 0, 0, 0, TimeSpan.Zero), ["2026-03-04T00:00:00Z", "2026-03-04"] },
        { IPAddress.IPv6Loopback, ["::1", "[::1]"] },
        { new IPEndPoint(IPAddress.IPv6Loopback, 80), ["[::1]:80"] },
        { new DnsEndPoint("example.com", 80), ["example.com:80"] },
        { CultureInfo.InvariantCulture, ["invariant", ""] },
    };

    public static TheoryData<Type, string, string[]> Refusals() => new()
    {
        { typeof(int), "whole number", ["12abc", "1.5", "- 1", "", " 1", "1\0", "_1", "1__0", "0x", "1e3", "١"] },
        { typeof(int), "outside -2147483648 to 2147483647", ["2147483648", "0xFFFFFFFF", "-2147483649", "9999999999999999999999999999999999999999999"] },
        { typeof(byte), "outside 0 to 255", ["-23", "256"] },
        { typeof(double), "decimal point, not a comma", ["1,5", "1,000.5"] },
        { typeof(double), "not a number", ["1.2.3", "e5", "1e", ".", "0x1p", "1f"] },
        { typeof(float), "outside", ["1e39", "0x1p128", "1e-99"] },
        { typeof(decimal), "not a number", ["inf", "nan"] },
        { typeof(bool), "true or false", ["2", "y", "enable", ""] },
        { typeof(DayOfWeek), "one of sunday, monday", ["42", "-1", "fri", "monday, friday", "", "18446744073709551617"] },
        { typeof(Access), "read, write", ["4", "read,", "read, delete"] },
        { typeof(TimeSpan), "has no unit", ["30", "1.5", "1h30"] },
        { typeof(TimeSpan), "not a duration", ["5 lightyears", "P1M", "PT", "1:60", "1.24:00:00", "5s1h", "s", "1,5s", "", "--1s"] },
        { typeof(TimeSpan), "outside", ["99999999999d"] },
        { typeof(TimeSpan), "finer than 100ns", ["1ns"] },
        { typeof(ByteSize), "not a size", ["10 parsecs", "1,5G", "MB", ""] },
        { typeof(ByteSize), "outside", ["-1", "8EiB"] },
        { typeof(DateTime), "year first", ["03/04/2026", "04.03.2026", "10:00", "2026-02-30", "March 4"] },
        { typeof(IPAddress), "IP address", ["1", "10.1", "010.0.0.1", "[::1]:80"] },
        { typeof(IPEndPoint), "address and port", ["10.0.0.1", "::1:80", "10.0.0.1:65536"] },
        { typeof(IPNetwork), "no host bits", ["10.0.0.1/8", "10.0.0.0"] },
        { typeof(Regex), "regular expression", ["("] },
        { typeof(Uri), "URL", ["http://", "http://a:b"] },
        { typeof(CultureInfo), "culture", ["no-such-place"] },
        { typeof(char), "single character", ["", "ab"] },
    };

    [Theory]
    [MemberData(nameof(Accepted), DisableDiscoveryEnumeration = true)]
    public void Texts_read_as_their_value_and_the_first_is_written(object value, string[] texts) =>
        Call(nameof(Accepts), value is IPAddress ? typeof(IPAddress) : value.GetType(), value, texts);

    [Theory]
    [MemberData(nameof(Refusals), DisableDiscoveryEnumeration = true)]
    public void Other_texts_are_refused_with_the_cause(Type type, string cause, string[] texts) => Call(nameof(Refuses), type, cause, texts);

    [Fact]
    public void Every_built_in_type_reads_back_what_it_writes()
    {
        RoundTrips(Gen.SByte, sbyte.MinValue, sbyte.MaxValue);
        RoundTrips(Gen.Byte, byte.MinValue, byte.MaxValue);
        RoundTrips(Gen.Short, short.MinValue, short.MaxValue);
        RoundTrips(Gen.UShort, ushort.MinValue, ushort.MaxValue);
        RoundTrips(Gen.Int, int.MinValue, int.MaxValue);
        RoundTrips(Gen.UInt, uint.MinValue, uint.MaxValue);
        RoundTrips(Gen.Long, long.MinValue, long.MaxValue);
        RoundTrips(Gen.ULong, ulong.MinValue, ulong.MaxValue);
        RoundTrips(Gen.Select(Gen.ULong, Gen.ULong, (a, b) => new Int128(a, b)), Int128.MinValue, Int128.MaxValue);
        RoundTrips(Gen.Select(Gen.ULong, Gen.ULong, (a, b) => new UInt128(a, b)), UInt128.MinValue, UInt128.MaxValue);
        RoundTrips(Gen.Short.Select(BitConverter.Int16BitsToHalf), Half.MinValue, Half.MaxValue, Half.Epsilon);
        RoundTrips(Gen.Int.Uniform.Select(BitConverter.Int32BitsToSingle), float.MinValue, float.MaxValue, float.Epsilon, float.PositiveInfinity);
        RoundTrips(AnyDouble, double.MinValue, double.MaxValue, double.Epsilon, -0.0, double.NaN);
        RoundTrips(Gen.Decimal, decimal.MinValue, decimal.MaxValue, 1e-28m);
        RoundTrips(Gen.Bool);
        RoundTrips(Gen.Enum<DayOfWeek>());
        RoundTrips(Gen.OneOf(Gen.Long, Gen.Long[-100_000_000_000, 100_000_000_000]).Select(TimeSpan.FromTicks), TimeSpan.MinValue, TimeSpan.MaxValue);
        RoundTrips(Gen.Select(Gen.Long[0, 99_999], Gen.OneOfConst(1L, 1000, 1 << 9, 1 << 20, 1L << 39, 1_000_000_000),
            (n, unit) => new ByteSize(n * unit)), new ByteSize(long.MaxValue), new ByteSize(15L << 59));
        RoundTrips(Gen.Select(Gen.DateTime, Gen.OneOfConst(DateTimeKind.Unspecified, DateTimeKind.Utc), DateTime.SpecifyKind), DateTime.MinValue,
            DateTime.MaxValue, DateTime.SpecifyKind(DateTime.MaxValue, DateTimeKind.Utc));
        ForAll(Gen.DateTime[new(2000, 1, 1), new(2100, 1, 1)].Where(moment => moment.TimeOfDay.Ticks > 0).Select(moment => DateTime.SpecifyKind(moment, DateTimeKind.Local)),
            local => Assert.Equal(local.ToUniversalTime(), ConfigValue.Parse<DateTime>(ConfigValue.Format(local))));
        RoundTrips(Gen.DateTimeOffset, DateTimeOffset.MinValue, DateTimeOffset.MaxValue);
        RoundTrips(Gen.DateOnly, DateOnly.MinValue, DateOnly.MaxValue);
        RoundTrips(Gen.TimeOnly, TimeOnly.MinValue, TimeOnly.MaxValue);
        RoundTrips(Gen.Guid);
        RoundTrips(Gen.Char, '\0', ' ');
        RoundTrips(Gen.String);
        RoundTrips(Gen.Byte.Array);
        RoundTrips(Gen.Int.Select(n => (int?)n), [null]);
        RoundTrips(Gen.Enum<DayOfWeek>().Select(day => (DayOfWeek?)day), [null]);
        RoundTrips(Gen.Select(Gen.Int[0, int.MaxValue], Gen.Int[0, 9], (a, b) => new Version(a, b, 3)));
        RoundTrips(Gen.Int.Select(n => new Uri($"https://example.com/a%20b?n={n}")), new Uri("../a", UriKind.Relative));
        var address = Gen.OneOf(Gen.Byte.Array[4], Gen.Byte.Array[16]).Select(bytes => new IPAddress(bytes));
        RoundTrips(address);
        RoundTrips(Gen.Select(address, Gen.UShort, (host, port) => new IPEndPoint(host, port)));
        RoundTrips(Gen.Select(address, Gen.UShort, (host, port) => new DnsEndPoint(host.ToString(), port)));
        RoundTrips(Gen.Byte.Select(first => new IPNetwork(new IPAddress([first, 0, 0, 0]), 8)));
        RoundTrips(Gen.OneOfConst("tr-TR", "de", "").Select(CultureInfo.GetCultureInfo));
        Assert.Matches(ConfigValue.Parse<Regex>(ConfigValue.Format(new Regex("^a+$", RegexOptions.IgnoreCase))), "AA");
    }

    [Fact]
    public void A_short_decimal_is_the_double_that_the_base_library_reads() =>
        ForAll(Gen.Select(Gen.Long[0, 99_999_999_999_999], Gen.Int[0, 14]), given =>
    {
        var digits = given.Item1.ToString(CultureInfo.InvariantCulture);
        var text = digits.Insert(Math.Min(given.Item2, digits.Length), ".");
        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), ConfigValue.Parse<double>(text));
    }, cases: 5000);

    [Fact]
    public void A_number_format_narrows_what_is_read_and_is_what_is_written()
    {
        var config = Load<Formats>("mode=755\nmask=ff\nany=010\nten=010\nfixed=0.0000001\nscientific=1.5E+3\nhex=0x1.8p1\nwait=90\nlimit=2");
        Assert.Equal(new Formats(493, 255, 8, 10, 1e-7, 1500, 3, TimeSpan.FromSeconds(90), new(2 << 20)), config.Get<Formats>());
        Assert.Equal("mode = 0755\nmask = 0xFF\nany = 8\nten = 10\nfixed = 0.0000001\nscientific = 1.5e3\nhex = 0x1.8p1\nwait = 1m30s\nlimit = 2MiB\n",
            config.ToIni());
        Assert.Equal(7, Refused<Formats>("mode=8\nmask=0o7\nany=09\nten=0x1\nfixed=1e3\nscientific=1.5\nhex=3").Diagnostics.Count);
        ForAll(Gen.Select(Gen.Int, AnyDouble), pair =>
        {
            var value = new Formats(pair.Item1, pair.Item1, pair.Item1, pair.Item1, pair.Item2, pair.Item2, pair.Item2, Limit: new(1));
            Assert.Equal(value, Bind<Formats>(Holding(value).ToIni()));
        });
    }

    [Fact]
    public void The_Try_methods_allocate_nothing_for_numbers_booleans_enums_and_durations()
    {
        static bool Both<T>(string good)
        {
            Span<char> buffer = stackalloc char[64];
            return ConfigValue.TryParse<T>(good, out var value) && ConfigValue.TryFormat(value, buffer, out _)
                && !ConfigValue.TryFormat(value, buffer[..1], out _) && !ConfigValue.TryParse<T>("?", out _);
        }

        static bool All() => Both<int>("0x1F") && Both<ulong>("12") && Both<double>("1.5e3")
            && Both<float>("0x1.8p0") && Both<decimal>("1.5") && Both<bool>("yes")
            && Both<DayOfWeek>("friday") && Both<Access>("read|write") && Both<TimeSpan>("1h30m0.5s")
                && Both<TimeSpan>("1.02:03:04") && Both<ByteSize>("1.5GiB");
        Assert.True(All());
        var before = GC.GetAllocatedBytesForCurrentThread();
        var passed = All();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(passed);
    }

    [Theory]
    [InlineData("-7", -7L)]
    [InlineData("0", 0L)]
    [InlineData("0.5", 0.5)]
    [InlineData("yes", true)]
    [InlineData("007", "007")]
    [InlineData("1.2.3", "1.2.3")]
    [InlineData("123456789012345678901234567890", "123456789012345678901234567890")]
    public void Infer_gives_the_first_type_that_fits(string text, object expected) => Assert.Equal(expected, ConfigValue.Infer(text));

    [Fact]
    public void A_fallback_stands_in_for_bad_or_missing_text_and_a_type_with_no_text_form_says_so()
    {
        Assert.Equal((1, 7, 7, "d"), (ConfigValue.Parse("1", 7), ConfigValue.Parse("x", 7),
            ConfigValue.Parse(null, 7), ConfigValue.Parse(null, "d")));
        Assert.False(ConfigValue.TryParse<App>("x", out _));
        Assert.Throws<NotSupportedException>(() => ConfigValue.Parse<App>("x"));
    }

    private static Gen<double> AnyDouble => Gen.OneOf(Gen.Long.Uniform.Select(BitConverter.Int64BitsToDouble), Gen.Double);

    private static void Call(string method, Type type, params object[] arguments) =>
        typeof(ValueTests).GetMethod(method, System.Reflection.BindingFlags.NonPublic | System.Reflection.BindingFlags.Static)!.MakeGenericMethod(type)
            .Invoke(null, arguments);

    private static void Accepts<T>(T value, string[] texts)
    {
        Assert.Equal(texts[0], ConfigValue.Format(value));
        Assert.All(texts, text => Assert.Equal((value, texts[0]), (ConfigValue.Parse<T>(text), ConfigValue.Format(ConfigValue.Parse<T>(text)))));
    }

    private static void Refuses<T>(string cause, string[] texts) => Assert.All(texts, text =>
    {
        Assert.False(ConfigValue.TryParse<T>(text, out _));
        Assert.Contains(cause, Assert.Throws<FormatException>(() => ConfigValue.Parse<T>(text)).Message);
    });

    private static void RoundTrips<T>(Gen<T> values, params T[] extremes)
    {
        static void Check(T value) => Assert.Equal(value, ConfigValue.Parse<T>(ConfigValue.Format(value)));
        Array.ForEach(extremes, Check);
        ForAll(values, Check);
    }

    public sealed record Formats(
        [NumberFormat(NumberForm.Octal)] int Mode = 0,
        [NumberFormat(NumberForm.Hex)] int Mask = 0,
        [NumberFormat(NumberForm.AnyBase)] int Any = 0,
        [NumberFormat(NumberForm.Decimal)] int Ten = 0,
        [NumberFormat(NumberForm.Fixed)] double Fixed = 0,
        [NumberFormat(NumberForm.Scientific)] double Scientific = 0,
        [NumberFormat(NumberForm.HexFloat)] double Hex = 0,
        [DefaultUnit("s")] TimeSpan Wait = default,
        [DefaultUnit("MiB")] ByteSize Limit = default);
}
