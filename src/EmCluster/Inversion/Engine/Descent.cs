namespace EmCluster.Inversion.Engine;

/// <summary>A model that a search ended on, and the number of steps that it took.</summary>
internal sealed record Descent(Linearisation End, int Iterations)
{
    /// <summary>Takes a search to its end on the calling thread, for physics so quick that no state need be stored.</summary>
    public static Descent From(double[] start, Func<double[], Linearisation> linearise, Goal goal, CancellationToken cancel)
    {
        var search = new Search(start);
        Linearisation? answer = null;
        while (!search.IsDone)
        {
            cancel.ThrowIfCancellationRequested();
            var here = linearise(search.Trial);
            var number = search.Trials;
            search = search.Next(here, number, goal);
            answer = search.Answer.Number == number ? here : answer;
        }

        return new(answer!, search.Steps);
    }
}
