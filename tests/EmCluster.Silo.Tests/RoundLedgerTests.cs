using System.Net;
using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Tests;

public sealed class RoundLedgerTests
{
    private static readonly Round Plan = new(0, [1, 3, 2], []);

    [Fact]
    public void Stored_shares_and_pieces_are_not_asked_for_again()
    {
        HashSet<Slot> stored = [Slot.Plan(0), Slot.Piece(0, 0), new(0, 1, 1), new(0, 2, 0), new(0, 2, 1)];
        var ledger = new RoundLedger(Plan, stored);
        Assert.Equal(4.0 / 6, ledger.Progress, 1e-12);
        var blocks = ledger.Take(10);
        Assert.Equal([new(0, 1, 0), new(0, 1, 2)], blocks);
        Assert.Equal([Slot.Piece(0, 2)], ledger.Take(10));

        ledger.Settle(blocks, new(blocks, null));
        Assert.Equal([Slot.Piece(0, 1)], ledger.Take(10));
        Assert.Equal((0, 1), (ledger.Waiting, ledger.Progress));
    }

    [Fact]
    public void A_step_that_takes_down_node_after_node_fails_its_job_but_one_silent_node_does_not()
    {
        var ledger = new RoundLedger(Plan, new HashSet<Slot>());
        foreach (var generation in Enumerable.Repeat(1, 50).Concat(Enumerable.Range(1, RoundLedger.MostLostNodes - 1)))
        {
            ledger.Lose(ledger.Take(1), SiloAddress.New(IPAddress.Loopback, 1, generation));
        }

        var failure = Assert.Throws<JobFailedException>(() => ledger.Lose(ledger.Take(1), SiloAddress.New(IPAddress.Loopback, 1, 99)));
        Assert.Contains("round 0, group 0, block 0", failure.Message);
    }
}
