using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Grains;

/// <summary>Goes through a job's rounds from the first, and has whatever the store lacks of each planned or computed.</summary>
internal sealed class Rounds(JobSteps steps, IJobStore store)
{
    /// <summary>The job's progress when all is computed. The last hundredth stands for writing the results.</summary>
    public const double Computed = 0.99;

    /// <summary>Returns the last round. Work that was discarded on the way is taken out of <paramref name="stored"/>.</summary>
    public async Task<Round> ComputeAsync(HashSet<Slot> stored)
    {
        Round? round = null;
        while (await NextAsync(round, stored) is var (next, blockBytes))
        {
            var stretch = (Computed * Math.Clamp(round?.Progress ?? 0, 0, 1), Computed * Math.Clamp(next.Progress, 0, 1));
            await steps.ShareOutAsync(new(next, stored), next.Number, blockBytes, stretch);
            round = next;
        }

        return round!;
    }

    private static Round? After(OpenJob job, Round? finished) =>
        finished is null ? job.Definition.Job.FirstRound() : job.Definition.Job.NextRound(finished, job, job.Closed);

    private static Plan? Measure(OpenJob job, Round? round) => round is null ? null : new(round, job.Definition.Job.BlockMemory(round));

    private async Task<Plan?> NextAsync(Round? finished, HashSet<Slot> stored)
    {
        var number = finished is null ? 0 : finished.Number + 1;
        if (stored.Contains(Slot.Plan(number)))
        {
            return await steps.AttemptAsync(job => Measure(job, job.PlanOf(number)));
        }

        var plan = await steps.AttemptAsync(job => Measure(job, After(job, finished)));
        if (plan is null)
        {
            return null;
        }

        // Work whose plan was lost may have followed a slightly different one, from another kind of processor.
        if (stored.RemoveWhere(slot => slot.Round >= number) > 0)
        {
            await store.DiscardRoundsAsync(steps.Id, number, steps.Cancel);
        }

        await store.SaveAsync(steps.Id, [(Slot.Plan(number), StoredPlan.Write(plan.Round))], steps.Cancel);
        return plan;
    }

    private sealed record Plan(Round Round, long BlockBytes);
}
