using EmCluster.Jobs;

namespace EmCluster.Silo.Storage;

/// <summary>The stored form of a round's plan: progress, the number of groups, the blocks of each, then the state.</summary>
internal static class StoredPlan
{
    public static byte[] Write(Round round)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(round.Progress);
        writer.Write(round.Blocks.Length);
        foreach (var blocks in round.Blocks)
        {
            writer.Write(blocks);
        }

        writer.Write(round.State);
        return bytes.ToArray();
    }

    public static Round Read(int number, byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var progress = reader.ReadDouble();
        var blocks = new int[reader.ReadInt32()];
        for (var group = 0; group < blocks.Length; group++)
        {
            blocks[group] = reader.ReadInt32();
        }

        return new(number, [.. blocks], bytes[(int)reader.BaseStream.Position..], progress);
    }
}
