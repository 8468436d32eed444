using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmCluster.Gds;

/// <summary>Some line currents, their χ², and any uniform Bx, in nT, that was fitted with them.</summary>
internal sealed record LineModel(LineCurrent[] Lines, double ChiSquared, Complex Uniform = default)
{
    private static readonly double LeastCosine = double.CosPi(100 / 180.0);

    /// <summary>Lines further apart in phase than 100° can cancel, and so fit anything.</summary>
    public bool IsInPhase => Array.TrueForAll(Lines, a => Array.TrueForAll(Lines, b =>
        (a.Current * Complex.Conjugate(b.Current)).Real >= LeastCosine * a.Current.Magnitude * b.Current.Magnitude));
}

/// <summary>
/// Fits a given number of line currents by Levenberg–Marquardt steps in their places, the currents being solved for at each
/// (variable projection). Not thread-safe.
/// </summary>
internal sealed class LineFit
{
    public const int MostLines = 4;

    private readonly Observations data;
    private readonly CurrentRegion region;
    private readonly int rows, uniforms;
    private readonly Complex[] fields;
    private readonly UpdatedQr kernels, jacobian;
    private readonly double[] column, rest, stacked, stackedColumn, stackedRest;

    public LineFit(Observations data, CurrentRegion region, bool withUniform)
    {
        uniforms = withUniform ? 1 : 0;
        (this.data, this.region, rows, fields) = (data, region, data.Rows, new Complex[data.Sensing.Places.Length]);

        // Stacked vectors hold the real parts, any imaginary parts, and a row for the damping of each coordinate.
        var length = data.Count + 2 * MostLines;
        (kernels, jacobian) = (new(rows, MostLines + 1), new(length, 4 * MostLines + 2));
        (column, rest) = (Lanes.Vector(rows), Lanes.Vector(rows));
        (stacked, stackedColumn, stackedRest) = (Lanes.Vector(length), Lanes.Vector(length), Lanes.Vector(length));
        data.Real.AsSpan(0, rows).CopyTo(stacked);
        data.Imaginary.AsSpan(0, data.Count - rows).CopyTo(stacked.AsSpan(rows));
    }

    private enum Term
    {
        Field,
        ByX,
        ByZ,
    }

    /// <summary>Moves the lines, never out of phase, until a step lowers χ² by less than <paramref name="gain"/>.</summary>
    public LineModel Fit(LineCurrent[] start, double gain)
    {
        var (model, damping) = (WithCurrents(start), 1e-3);
        for (var step = 0; step < 60 && damping < 1e4 && double.IsFinite(model.ChiSquared); step++)
        {
            var trial = Linearise(model.Lines, damping) ? WithCurrents(Moved(model.Lines)) : null;
            var fall = trial is null || (!trial.IsInPhase && model.IsInPhase)
                ? double.NegativeInfinity
                : model.ChiSquared - trial.ChiSquared;
            (model, damping) = fall > 0 ? (trial!, damping / 8) : (model, damping * 10);
            if (Math.Abs(fall) < gain * Math.Max(1, model.ChiSquared / data.Count))
            {
                break;
            }
        }

        return model;
    }

    /// <summary>The lines with their linearised errors, for data of some variance.</summary>
    public IEnumerable<LineCurrent> WithErrors(LineCurrent[] lines, double variance)
    {
        var variances = Linearise(lines, 0) ? jacobian.Variances()[^(2 * lines.Length)..] : null;
        double Error(int k) => variances is null ? double.NaN : Math.Sqrt(variance * variances[k]);
        return lines.Select((line, k) => line with { XError = Error(2 * k), ZError = Error(2 * k + 1) });
    }

    private LineModel WithCurrents(LineCurrent[] lines)
    {
        kernels.Clear();
        for (var k = 0; k < lines.Length + uniforms; k++)
        {
            if (!kernels.TryAdd(Source(lines, k)))
            {
                return new(lines, double.PositiveInfinity);
            }
        }

        Span<double> real = stackalloc double[MostLines + 1], imaginary = stackalloc double[MostLines + 1];
        var misfit = double.Hypot(kernels.Solve(data.Real, real, rest), kernels.Solve(data.Imaginary, imaginary, rest));
        var solved = new LineCurrent[lines.Length];
        for (var k = 0; k < lines.Length; k++)
        {
            solved[k] = lines[k] with { Current = new(real[k], imaginary[k]) };
        }

        return new(solved, misfit * misfit, new(real[lines.Length], imaginary[lines.Length]));
    }

    /// <summary>Factors the Jacobian: the currents' columns first, then x and z of each line.</summary>
    private bool Linearise(LineCurrent[] lines, double damping)
    {
        jacobian.Clear();
        var isRegular = true;
        for (var k = 0; k < lines.Length + uniforms; k++)
        {
            Source(lines, k);
            isRegular &= jacobian.TryAdd(Stack(1)) && (data.IsReal || jacobian.TryAdd(Stack(Complex.ImaginaryOne)));
        }

        for (var k = 0; k < 2 * lines.Length; k++)
        {
            Column(lines[k / 2], k % 2 == 0 ? Term.ByX : Term.ByZ);
            stackedColumn[data.Count + k] = Math.Sqrt(damping) * Lanes.Length(Stack(lines[k / 2].Current));
            isRegular &= jacobian.TryAdd(stackedColumn);
        }

        return isRegular;
    }

    /// <summary>The lines after a step, kept in the ground and near the region.</summary>
    private LineCurrent[] Moved(LineCurrent[] lines)
    {
        Span<double> solution = stackalloc double[jacobian.Count];
        jacobian.Solve(stacked, solution, stackedRest);
        var steps = solution[^(2 * lines.Length)..];
        var (moved, margin) = (new LineCurrent[lines.Length], (region.ToX - region.FromX) / 8);
        for (var k = 0; k < lines.Length; k++)
        {
            var (x, z) = (lines[k].X + steps[2 * k], Math.Max(lines[k].Z + steps[2 * k + 1], lines[k].Z / 3));
            moved[k] = lines[k] with
            {
                X = Math.Clamp(x, region.FromX - margin, region.ToX + margin),
                Z = Math.Clamp(z, region.CellHeight / 20, 1.25 * region.Bottom),
            };
        }

        return moved;
    }

    /// <summary>The data of a unit current in one of the lines; after them, of a uniform Bx.</summary>
    private double[] Source(LineCurrent[] lines, int k)
    {
        if (k < lines.Length)
        {
            return Column(lines[k], Term.Field);
        }

        Array.Fill(fields, Complex.One);
        return Sensed();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Column(LineCurrent line, Term term)
    {
        // The field h is analytic, with ∂h/∂z = h²/Strength and ∂h/∂x = i·∂h/∂z.
        var factor = (term == Term.ByX ? Complex.ImaginaryOne : 1) / Sensing.Strength;
        for (var i = 0; i < fields.Length; i++)
        {
            var field = Sensing.OfLine(data.Sensing.Places[i] - line.X, line.Z);
            fields[i] = term == Term.Field ? field : factor * field * field;
        }

        return Sensed();
    }

    private double[] Sensed()
    {
        data.Sensing.Read(fields, column);
        for (var i = 0; i < rows; i++)
        {
            column[i] *= data.Weights[i];
        }

        return column;
    }

    /// <summary>The last column times a current.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Stack(Complex current)
    {
        for (var i = 0; i < rows; i++)
        {
            (stackedColumn[i], stackedColumn[data.Count - rows + i]) =
                (current.Real * column[i], (data.IsReal ? current.Real : current.Imaginary) * column[i]);
        }

        stackedColumn.AsSpan(data.Count).Clear();
        return stackedColumn;
    }
}
