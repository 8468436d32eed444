using System.Numerics;
using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Sections;

/// <summary>The converged field's value for each datum, and its numerical error over the datum's own.</summary>
internal sealed record Prediction(Complex[] Values, double[] Errors);

/// <summary>
/// Predicts a section's data as a <c>simulate</c> job would. An inversion exploits the errors of its own mesh, so only this says how well
/// a model fits. There is a simulation for each set of sources that are heard at the same frequencies.
/// </summary>
internal sealed class ConvergedCheck
{
    // The tolerance is this share of the relative error of the better data, so a ratio's estimated error is within its own. That is for
    // the worst datum, by a cautious estimate; most are far better, and the rms does not show them.
    private const double ShareOfError = 0.5;
    private const double BetterData = 0.1;
    private const double LeastTolerance = 1e-4, GreatestTolerance = 0.03;

    private readonly SectionProblem problem;

    public ConvergedCheck(SectionProblem problem, double[] model)
    {
        this.problem = problem;
        var earth = problem.Grid.Earth(model);
        var tolerance = Tolerance(problem);
        var heard =
            from own in problem.Survey.Groups
            from datum in own.Data
            from component in datum.Components
            group own.Readings[component / 6] by (datum.Observation.Frequency, datum.Observation.IsEndless);
        Plans =
        [
            .. heard.GroupBy(readings => (readings.Key.IsEndless, Sources: NamesOf(readings)))
                .Select(alike => Plan(earth, alike.SelectMany(some => some), alike.Select(some => some.Key.Frequency), tolerance)),
        ];

        static string NamesOf(IEnumerable<Reading> readings) =>
            string.Join('\n', readings.Select(reading => reading.Source.Name).Distinct().Order(StringComparer.Ordinal));
    }

    public SimulationPlan[] Plans { get; }

    public static double Tolerance(SectionProblem problem)
    {
        static double Share(Observation datum) => datum switch
        {
            { Ratio: not null } => 1 / Math.Max(2 * datum.Weight.Real, datum.Weight.Imaginary),
            { Field: not null, Sensor: null } => 1 / (datum.Weight.Real * Secondary(datum).Magnitude),
            _ => 1 / Math.Max(datum.Weight.Real, datum.Weight.Imaginary),
        };
        static Complex Secondary(Observation datum) =>
            datum.Value - Observation.Pick(Observation.Primary(datum.Reading!.Value, datum.Frequency), datum.Field!.Value, new(1, 0, 0));
        var error = problem.Target * problem.Data.Select(datum => Share(datum.Observation)).Quantile(BetterData);
        return Math.Clamp(ShareOfError * error, LeastTolerance, GreatestTolerance);
    }

    /// <summary>From the last piece of each plan's groups.</summary>
    public Prediction Read(Func<int, int, byte[]> pieceOf)
    {
        Dictionary<(Source, Receiver, double), FieldEstimate> fields = [];
        foreach (var (number, plan) in Plans.Index())
        {
            var (survey, results) = (plan.Simulation.Survey, new PieceFields(plan, group => pieceOf(number, group)));
            foreach (var (s, source) in survey.Sources.Index())
            {
                var (receivers, bare) = (survey.ReceiversOf(source), source with { Receivers = null });
                var row = new SimulatedField[receivers.Length];
                foreach (var (f, frequency) in survey.Frequencies.Index())
                {
                    results.Read(s, f, 0, row);
                    foreach (var (receiver, field) in receivers.Zip(row))
                    {
                        var size = FieldSize.Of(field.Total - Observation.Primary(new(source, receiver), frequency));
                        fields[(bare, receiver, frequency)] = new(field.Total, field.NumericalError * size);
                    }
                }
            }
        }

        var read = (
            from own in problem.Survey.Groups
            from datum in own.Data
            select datum.Read(number => fields[(own.Readings[number].Source, own.Readings[number].Receiver, datum.Observation.Frequency)]))
            .ToList();
        return new([.. read.Select(datum => datum.Value)], [.. read.Select(datum => datum.Error)]);
    }

    private static SimulationPlan Plan(EarthModel earth, IEnumerable<Reading> readings, IEnumerable<double> frequencies, double tolerance)
    {
        var sources = readings.Distinct().GroupBy(reading => reading.Source, reading => reading.Receiver)
            .Select(own => own.Key with { Receivers = [.. own] });
        return SimulationPlan.For(new(earth, new(sources, [], frequencies)) { Order = ReliefOrder.Converged, Tolerance = tolerance });
    }
}
