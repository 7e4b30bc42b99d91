using LayeredConfig.Terminal;

namespace LayeredConfig.Tests.Terminal;

public sealed class WindowsConsoleTests
{
    private uint _mode;

    [Theory]
    [InlineData(0x2u)]
    [InlineData(0x3u)]
    [InlineData(0x7u)]
    public void Escapes_are_on_while_writing_and_the_mode_is_put_back(uint before)
    {
        _mode = before;
        uint? whileWriting = null;
        Assert.True(new WindowsConsole(() => _mode, Accept).TryWithEscapes(() => whileWriting = _mode));
        Assert.Equal((0x7u, before), (whileWriting, _mode));
    }

    [Fact]
    public void The_mode_is_put_back_when_writing_fails()
    {
        _mode = 0x3;
        Assert.Throws<IOException>(() => new WindowsConsole(() => _mode, Accept).TryWithEscapes(() => throw new IOException()));
        Assert.Equal(0x3u, _mode);
    }

    [Fact]
    public void A_console_that_refuses_the_mode_gets_no_escapes() =>
        Assert.False(new WindowsConsole(() => 0x3, _ => false).TryWithEscapes(() => Assert.Fail("Escapes were written.")));

    [Fact]
    public void A_device_that_is_no_console_gets_no_escapes() =>
        Assert.False(new WindowsConsole(() => null, Accept).TryWithEscapes(() => Assert.Fail("Escapes were written.")));

    private bool Accept(uint mode)
    {
        _mode = mode;
        return true;
    }
}
