using EmCluster.Inversion;
using EmCluster.Inversion.Data;
using EmCluster.Testing;
using MathNet.Numerics.Statistics;

namespace EmCluster.Benchmarks;

/// <summary>What <c>"errors": "scatter"</c> finds and loses on seeded lines. Its constants were chosen on the seeds from 100 up.</summary>
internal sealed class DataStudy : Benchmark
{
    private const int Lines = 20;

    public override string Name => "scatter";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run()
    {
        var spoilt = Review(isSpoilt: true);
        string LeftOut(Func<Planted, bool> which)
        {
            var chosen = spoilt.FindAll(pair => which(pair.Planted.Fault));
            return $"{100.0 * chosen.Count(pair => !pair.Review.IsUsed) / chosen.Count:f1} % of {chosen.Count}";
        }

        yield return new("planted faults that are left out", LeftOut(fault => fault >= Planted.Spike), "90 %");
        foreach (var kind in Enum.GetValues<Planted>().Where(fault => fault >= Planted.SlightLag))
        {
            yield return new($"of those planted as {kind}", LeftOut(fault => fault == kind));
        }

        yield return new("good values that are lost", LeftOut(fault => fault <= Planted.Noise), "3 %");
        var noisy = spoilt.Where(pair => pair is { Planted.Fault: Planted.Noise, Review.IsUsed: true });
        yield return new(
            "in noisy stretches, the median error over the true noise",
            $"{noisy.Select(pair => Error(pair.Review) / 2 / pair.Planted.Noise).Median():f2}");

        var clean = Review(isSpoilt: false);
        yield return new("on clean lines, values that are lost", $"{clean.Count(pair => !pair.Review.IsUsed)} of {clean.Count}");
        yield return new(
            "on clean lines, the 95th percentile of the error, with a floor of 5 %",
            $"{100 * clean.Select(pair => Error(pair.Review)).Percentile(95):f1} %");
    }

    private static double Error(ReviewedValue review) => review.Value.RhoAError!.Value / review.Value.RhoA!.Value;

    private static List<(PlantedValue Planted, ReviewedValue Review)> Review(bool isSpoilt) =>
    [
        .. Enumerable.Range(0, Lines).Select(seed => new SpoiltLine(seed, isSpoilt)).SelectMany(line =>
        {
            List<MeasuredCurve> curves = [.. line.Curves.Select(curve => new MeasuredCurve([.. curve.Select(one => one.Value)], true))];
            return line.Curves.SelectMany(curve => curve).Zip(SurveyReview.Of(curves, new ErrorFloor()).Curves.SelectMany(curve => curve!));
        }),
    ];
}
