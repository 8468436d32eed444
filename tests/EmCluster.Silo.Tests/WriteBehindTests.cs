using EmCluster.Client;

namespace EmCluster.Silo.Tests;

public class WriteBehindTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1 << 20)]
    [InlineData(5_000_001)]
    public void Every_byte_arrives_in_order(int length)
    {
        var (bytes, target) = (new byte[length], new MemoryStream());
        new Random(length).NextBytes(bytes);

        using (var stream = new WriteBehind(target))
        {
            foreach (var part in bytes.Chunk(700_001))
            {
                stream.Write(part);
            }
        }

        Assert.Equal(bytes, target.ToArray());
    }

    [Fact]
    public void A_write_that_fails_in_the_background_fails_the_disposal_and_still_closes_the_target()
    {
        var tooSmall = new MemoryStream(new byte[1000]);
        var stream = new WriteBehind(tooSmall);
        stream.Write(new byte[1 << 20]);

        Assert.Throws<NotSupportedException>(stream.Dispose);
        Assert.False(tooSmall.CanWrite);
    }
}
