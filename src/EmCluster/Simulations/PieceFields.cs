namespace EmCluster.Simulations;

/// <summary>Reads results out of a plan's final pieces, keeping those that are partly read in memory, up to a limit.</summary>
internal sealed class PieceFields(SimulationPlan plan, Func<int, byte[]> pieceOfGroup) : ISimulatedFields
{
    private const long MostBytesKept = 64 << 20;

    private readonly OrderedDictionary<int, byte[]> kept = [];
    private long bytesKept;

    public void Read(int source, int frequency, int firstReceiver, Span<SimulatedField> results)
    {
        while (!results.IsEmpty)
        {
            var (tile, index) = plan.Tiling.Find(source, firstReceiver);
            var count = Math.Min(results.Length, plan.Tiling.SizeOf(tile) - index);
            var isLast = index + count == plan.Tiling.SizeOf(tile);
            plan.Unpack(Piece(plan.GroupOf(tile, frequency), isLast), index, results[..count]);
            results = results[count..];
            firstReceiver += count;
        }
    }

    private byte[] Piece(int group, bool isLastUse)
    {
        lock (kept)
        {
            if (!kept.TryGetValue(group, out var piece))
            {
                kept.Add(group, piece = pieceOfGroup(group));
                for (bytesKept += piece.Length; bytesKept > MostBytesKept; kept.RemoveAt(0))
                {
                    bytesKept -= kept.GetAt(0).Value.Length;
                }
            }

            bytesKept -= isLastUse && kept.Remove(group) ? piece.Length : 0;
            return piece;
        }
    }
}
