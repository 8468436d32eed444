using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Tests;

public sealed class CheckpointFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly byte[] whole;

    public CheckpointFileTests()
    {
        using (var file = new CheckpointFile(folder["checkpoint"], "job"))
        {
            Array.ForEach([0, 1, 2], group => file.Append(Slot.Piece(0, group), Piece(group)));
        }

        whole = File.ReadAllBytes(folder["checkpoint"]);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_file_cut_or_damaged_at_any_byte_keeps_exactly_the_entries_before_it()
    {
        for (var at = 0; at < whole.Length; at++)
        {
            // The label takes 4 bytes, and each entry 20 and 13.
            var expected = Math.Max(0, at - 4) / 33;
            Assert.Equal(expected, SoundEntries(whole[..at], "job"));
            Assert.Equal(expected, SoundEntries([.. whole[..at], (byte)~whole[at], .. whole[(at + 1)..]], "job"));
        }
    }

    [Fact]
    public void Another_jobs_checkpoint_is_not_used() => Assert.Equal((3, 0), (SoundEntries(whole, "job"), SoundEntries(whole, "jab")));

    private static byte[] Piece(int group) => [.. Enumerable.Range(group, 13).Select(value => (byte)value)];

    private int SoundEntries(byte[] bytes, string identity)
    {
        File.WriteAllBytes(folder["checkpoint"], bytes);
        using var file = new CheckpointFile(folder["checkpoint"], identity);
        Assert.All(file.Slots, slot => Assert.Equal(Piece(slot.Group), file.Read(slot)));
        return file.Slots.Count;
    }
}
