using System.Numerics;
using EmCluster.Inversion.Forward;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>
/// Reads layers off plane-wave impedances from the top down (MacInnes 1988, section 4.2). Over two layers the reflectance is
/// g = R exp(−(1 + i) a √ωμ0), with a = h √(2/ρ): a straight line in ln g against √ω. That line is fitted to as many of the highest
/// frequencies as follow it, the layer is stripped off, and the errors that stripping amplifies decide when to stop.
/// </summary>
internal static class DirectInterpretation
{
    private const int LeastPoints = 3;
    private const int MostLayers = 8;
    private const double GreatestReflection = 0.98;

    // A reflectance lies within the unit circle, so one with a larger error than this says nothing.
    private const double UselessError = 0.4;

    /// <summary>The layers and their errors; null without three far-field frequencies that have both resistivity and phase.</summary>
    public static Estimate? Strip(IEnumerable<Observation> observations, int? mostLayers)
    {
        var data = FarField(observations);
        if (data.Count < LeastPoints)
        {
            return null;
        }

        var (rho, rhoError) = TopResistivity(data);
        var points = Reflectances(data, rho);
        List<(double Value, double Error)> resistivities = [(rho, rhoError)], thicknesses = [];
        List<double> amplifications = [1];
        while (resistivities.Count < (mostLayers ?? MostLayers) && points.Count >= LeastPoints
            && Fit(points) is { IsSignificant: true } line)
        {
            amplifications.Add(points.Take(line.Points).Select(point => point.Amplification).Order().ElementAt(line.Points / 2));
            thicknesses.Add((line.Slope * Math.Sqrt(rho / 2), double.Hypot(line.SlopeError, rhoError / 2)));
            rho *= Math.Pow((1 - line.Reflection) / (1 + line.Reflection), 2);
            rhoError = double.Hypot(rhoError, 4 * line.ReflectionError / (1 - line.Reflection * line.Reflection));
            resistivities.Add((rho, rhoError));
            points = line.Points == points.Count ? [] : [.. points.Select(line.Strip).Where(point => point.Error < UselessError)];
        }

        var earth = new Strata([.. resistivities.Select(layer => layer.Value)], [.. thicknesses.Select(layer => layer.Value)]);
        return new(new(earth, []), 0)
        {
            Errors = [.. resistivities.Concat(thicknesses).Select(layer => layer.Error)],
            Amplifications = [.. amplifications],
        };
    }

    /// <summary>Z/√(iωμ0), which is √ρ over a half-space, with its relative error; from the highest frequency down.</summary>
    private static List<Sample> FarField(IEnumerable<Observation> observations) =>
    [
        .. from observation in observations
           where observation is { Ratio.Component: not (ImpedanceComponent.Xx or ImpedanceComponent.Yy),
               Weight: { Real: > 0, Imaginary: > 0 } }
           group observation by observation.Curve into curve
           let least = curve.First().Reading is null ? 0 : PlaneWaveBand.LeastFrequency(curve.Select(observation => observation.Ratio!))
           from observation in curve
           where observation.Frequency >= least
           orderby observation.Frequency descending
           let lead = Math.IEEERemainder(observation.Value.Imaginary - Math.PI / 4, Math.PI)
           select new Sample(
               Math.Sqrt(observation.OmegaMu),
               Complex.Exp(new(observation.Value.Real / 2, lead)),
               Math.Max(0.5 / observation.Weight.Real, 1 / observation.Weight.Imaginary)),
    ];

    /// <summary>
    /// From the three highest frequencies. Unless their phase is 45° they already feel the second layer, so the resistivity near
    /// theirs is taken that makes the line longest and straightest.
    /// </summary>
    private static (double Resistivity, double Error) TopResistivity(List<Sample> data)
    {
        var highest = data[..LeastPoints];
        var mean = highest.Average(sample => 2 * Math.Log(sample.Value.Magnitude));
        var error = 2 * highest.Average(sample => sample.Error) / Math.Sqrt(LeastPoints);
        var doubt = error + 2 * highest.Max(sample => Math.Abs(sample.Value.Phase));
        var best = Enumerable.Range(-6, 13).Select(step => Math.Exp(mean + doubt * step / 6))
            .MinBy(rho => Fit(Reflectances(data, rho)) is var line ? line.Misfit - 4 * line.Points : 0);
        return (best, double.Hypot(error, doubt / 6));
    }

    // Eq. 4.21.
    private static List<Sample> Reflectances(List<Sample> data, double resistivity) => data.ConvertAll(sample =>
    {
        var q = sample.Value / Math.Sqrt(resistivity);
        return sample with { Value = (1 - q) / (1 + q), Error = sample.Error * (2 * q / ((1 + q) * (1 + q))).Magnitude };
    });

    /// <summary>
    /// Eq. 4.19–20, fitted to g and not to its logarithm: the same line with the right weights, and no phase to unwrap. It takes
    /// in frequencies for as long as they fit within their errors.
    /// </summary>
    private static Line Fit(List<Sample> points)
    {
        var (least, most) = (Math.Log(0.05 / points[0].Root), Math.Log(3 / points[^1].Root));
        var step = (most - least) / 80;
        var trials = Enumerable.Range(0, 81).Select(i => new LineSums(Math.Exp(least + i * step))).ToList();
        Line? longest = null;
        for (var count = 1; count <= points.Count; count++)
        {
            trials.ForEach(trial => trial.Add(points[count - 1]));
            var (near, taken) = (Math.Log(trials.MinBy(trial => trial.Misfit)!.Slope), points[..count]);
            var line = Enumerable.Range(-4, 9).Select(i => LineSums.Of(taken, near + i * step / 8)).MinBy(sums => sums.Misfit)!
                .ToLine(taken);
            if (count > LeastPoints && line.Misfit > 2 * count + 2 * Math.Sqrt(count))
            {
                break;
            }

            longest = line;
        }

        return longest!;
    }

    /// <summary>A value at √ωμ0, its error, and how many times stripping has enlarged that.</summary>
    private readonly record struct Sample(double Root, Complex Value, double Error, double Amplification = 1)
    {
        public Complex Path(double slope) => new Complex(1, 1) * (slope * Root);
    }

    /// <summary>R and a, with the errors of R and of ln a, from so many points with this χ².</summary>
    private sealed record Line(double Reflection, double Slope, double ReflectionError, double SlopeError, int Points, double Misfit)
    {
        public bool IsSignificant => Math.Abs(Reflection) > ReflectionError && SlopeError < 1;

        // Eq. 4.24, with the errors of the datum and of the line carried through it.
        public Sample Strip(Sample point)
        {
            var growth = Complex.Exp(point.Path(Slope));
            var (apparent, r) = (point.Value * growth, Reflection);
            var apparentError = double.Hypot(point.Error * growth.Magnitude, (apparent * point.Path(Slope)).Magnitude * SlopeError);
            var error = double.Hypot((1 - r * r) * apparentError, (1 - apparent * apparent).Magnitude * ReflectionError)
                / Math.Pow((1 - r * apparent).Magnitude, 2);

            // Where noise is all that was amplified, the formula's error is small for a value that means nothing.
            return new(point.Root, (apparent - r) / (1 - r * apparent), apparentError < 1 ? error : 1,
                point.Amplification * error / point.Error);
        }
    }

    /// <summary>The weighted least squares for R at one slope.</summary>
    private sealed class LineSums(double slope)
    {
        private double data;
        private double cross;
        private double shape = double.Epsilon;

        public double Slope => slope;

        public double Misfit => data - Reflection * (2 * cross - Reflection * shape);

        private double Reflection => Math.Clamp(cross / shape, -GreatestReflection, GreatestReflection);

        public static LineSums Of(List<Sample> points, double logSlope)
        {
            var sums = new LineSums(Math.Exp(logSlope));
            points.ForEach(sums.Add);
            return sums;
        }

        public void Add(Sample point)
        {
            var (g, decay) = (point.Value / point.Error, Complex.Exp(-point.Path(slope)) / point.Error);
            (data, cross, shape) = (data + Dot(g, g), cross + Dot(g, decay), shape + Dot(decay, decay));
        }

        public Line ToLine(List<Sample> points)
        {
            var (mixed, steep) = (0.0, 0.0);
            foreach (var point in points)
            {
                var byReflection = Complex.Exp(-point.Path(slope)) / point.Error;
                var bySlope = -Reflection * point.Path(slope) * byReflection;
                (mixed, steep) = (mixed + Dot(byReflection, bySlope), steep + Dot(bySlope, bySlope));
            }

            var determinant = shape * steep - mixed * mixed;
            return new(Reflection, slope, Math.Sqrt(steep / determinant), Math.Sqrt(shape / determinant), points.Count, Misfit);
        }

        private static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;
    }
}
