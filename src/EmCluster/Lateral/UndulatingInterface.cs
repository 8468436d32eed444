using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral;

/// <summary>The horizontal wavenumber, in rad/m, of a field ∝ exp(i(X x + Y y)). Zero is normal incidence.</summary>
/// <param name="X">Along x.</param>
/// <param name="Y">Along y.</param>
public readonly record struct Wavenumber(double X, double Y)
{
    internal double Length => double.Hypot(X, Y);

    /// <summary>The unit vector u along the wavenumber; x at normal incidence.</summary>
    internal Point Along => Length > 0 ? new(X / Length, Y / Length, 0) : new(1, 0, 0);

    /// <summary>The unit vector v = z × u.</summary>
    internal Point Across => new(-Along.Y, Along.X, 0);
}

/// <summary>
/// The amplitudes of outgoing waves per unit of an incident one, at the flat position of the interface. A TM wave's amplitude is
/// its H, and a TE wave's its E, along z × the wavenumber. MacInnes's amplitudes Jz and Mz are iλ and −iλ times these.
/// </summary>
/// <param name="TmFromTm">His element 11.</param>
/// <param name="TmFromTe">His element 12, in S.</param>
/// <param name="TeFromTm">His element 21, in Ω.</param>
/// <param name="TeFromTe">His element 22.</param>
public readonly record struct ModeMatrix(Complex TmFromTm, Complex TmFromTe, Complex TeFromTm, Complex TeFromTe);

/// <summary>The waves that leave an interface at one wavenumber.</summary>
public readonly record struct ScatteredWaves
{
    internal ScatteredWaves(ModeMatrix reflection, ModeMatrix transmission) => (Reflection, Transmission) = (reflection, transmission);

    /// <summary>Upwards.</summary>
    public ModeMatrix Reflection { get; }

    /// <summary>Downwards.</summary>
    public ModeMatrix Transmission { get; }
}

/// <summary>
/// Plane waves falling from above on a gently undulating interface between two half-spaces, to first order in its height
/// (MacInnes 1988, chapter 5).
/// </summary>
public sealed class UndulatingInterface
{
    private readonly Medium above;
    private readonly Medium below;

    /// <summary>Creates the interface between two layers, whose thicknesses are ignored, at a frequency in Hz.</summary>
    public UndulatingInterface(Layer above, Layer below, double frequency)
    {
        var omega = Math.Tau * Require.PositiveFinite(frequency);
        (this.above, this.below) =
            (Medium.Of(above, omega, displacementCurrents: false), Medium.Of(below, omega, displacementCurrents: false));
    }

    /// <summary>The lesser of the two skin depths, in m.</summary>
    public double SkinDepth => Math.Min(above.SkinDepth, below.SkinDepth);

    /// <summary>The waves that keep the incident wavenumber; to first order, those of a flat interface (eq. 5.10–11).</summary>
    public ScatteredWaves Specular(Wavenumber incident)
    {
        var (upper, lower) = (new Waves(above, incident), new Waves(below, incident));
        var (tm, te) = (2 * upper.K / (upper.K + lower.K), 2 * upper.N / (upper.N + lower.N));
        return new(new(tm - 1, 0, 0, te - 1), new(tm, 0, 0, te));
    }

    /// <summary>
    /// The waves of another wavenumber, per metre of an upward height exp(i (scattered − incident)·x). These are eq. 5.34–41 when
    /// the two wavenumbers share their Y, and eq. 5.64–71 in general, derived afresh since the printed ones have misprints.
    /// </summary>
    public ScatteredWaves Scattered(Wavenumber incident, Wavenumber scattered)
    {
        var (passed, lower) = (Specular(incident).Transmission, new Waves(below, incident));
        var fromTm = Radiate(lower.Field(passed.TmFromTm, 0, direction: 1, 0, 0), scattered);
        var fromTe = Radiate(lower.Field(0, passed.TeFromTe, direction: 1, 0, 0), scattered);
        return new(
            new(fromTm.TmUp, fromTe.TmUp, fromTm.TeUp, fromTe.TeUp), new(fromTm.TmDown, fromTe.TmDown, fromTm.TeDown, fromTe.TeDown));
    }

    /// <summary>
    /// By how much the first-order waves miss the boundary conditions at <paramref name="x"/> on the interface
    /// height · cos(2πx/wavelength): the mean, over both polarizations, of the jumps in tangential E and H, each as a share of
    /// the incident field there (eq. 5.79–83). Lengths are in m.
    /// </summary>
    public double Residual(double height, double wavelength, double x, Wavenumber incident = default)
    {
        var relief = new CosineRelief(0, height, wavelength);
        var (z, slope, ripple) = (-relief.HeightAt(x), -relief.SlopeAt(x), Math.Tau / wavelength);
        Wavenumber[] sidebands = [incident with { X = incident.X - ripple }, incident with { X = incident.X + ripple }];
        (Wavenumber K, double Weight, ScatteredWaves Waves)[] outgoing =
            [(incident, 1, Specular(incident)), .. sidebands.Select(k => (k, height / 2, Scattered(incident, k)))];

        double Jumps(Complex tm, Complex te)
        {
            Field Of(Medium medium, Wavenumber k, ModeMatrix matrix, int direction) => new Waves(medium, k)
                .Field(matrix.TmFromTm * tm + matrix.TmFromTe * te, matrix.TeFromTm * tm + matrix.TeFromTe * te, direction, x, z);
            double Tangential(FieldVector jump) => new FieldVector(jump.X + slope * jump.Z, jump.Y, 0).Length;

            var arriving = new Waves(above, incident).Field(tm, te, direction: 1, x, z);
            var jump = outgoing.Aggregate(arriving, (sum, wave) =>
                sum + wave.Weight * (Of(above, wave.K, wave.Waves.Reflection, -1) - Of(below, wave.K, wave.Waves.Transmission, 1)));
            return Tangential(jump.E) / arriving.E.HorizontalLength + Tangential(jump.H) / arriving.H.HorizontalLength;
        }

        return (Jumps(1, 0) + Jumps(0, 1)) / 4;
    }

    /// <summary>The mean of <see cref="Residual"/> over a wavelength, which MacInnes plots in Fig. 5.4–5.7.</summary>
    public double MeanResidual(double height, double wavelength, Wavenumber incident = default)
    {
        const int Places = 64;
        return Enumerable.Range(0, Places).Average(i => Residual(height, wavelength, (i + 0.5) * wavelength / Places, incident));
    }

    /// <summary>The waves sent out by the sheet of dipoles that a field just below the flat interface induces.</summary>
    private (Complex TmUp, Complex TeUp, Complex TmDown, Complex TeDown) Radiate(Field flat, Wavenumber k)
    {
        var contrast = InterfaceContrast.Between(above, below);
        var p = new FieldVector(contrast[0] * flat.E.X, contrast[1] * flat.E.Y, contrast[2] * flat.E.Z);
        var m = new FieldVector(contrast[3] * flat.H.X, contrast[4] * flat.H.Y, contrast[5] * flat.H.Z);
        var (upper, lower, iLambda) = (new Waves(above, k), new Waves(below, k), new Complex(0, k.Length));

        // The jumps in each mode's transmission-line current and voltage.
        var (tmCurrent, tmVoltage) = (-p.Dot(k.Along), -below.Zeta * m.Dot(k.Across) - iLambda * p.Z / below.EtaVertical);
        var (teCurrent, teVoltage) = (iLambda * m.Z - p.Dot(k.Across), below.Zeta * m.Dot(k.Along));
        return (
            (tmVoltage - lower.K * tmCurrent) / (upper.K + lower.K),
            (teCurrent - lower.N * teVoltage) / (upper.N + lower.N),
            (tmVoltage + upper.K * tmCurrent) / (upper.K + lower.K),
            (teCurrent + upper.N * teVoltage) / (upper.N + lower.N));
    }

    /// <summary>Both modes' plane waves in one medium.</summary>
    private readonly struct Waves(Medium medium, Wavenumber k)
    {
        private readonly Complex tmGamma = Complex.Sqrt(k.Length * k.Length * medium.Eta / medium.EtaVertical + medium.Zeta * medium.Eta);
        private readonly Complex teGamma = Complex.Sqrt(k.Length * k.Length + medium.Zeta * medium.Eta);

        /// <summary>The TM impedance.</summary>
        public Complex K => tmGamma / medium.Eta;

        /// <summary>The TE admittance.</summary>
        public Complex N => teGamma / medium.Zeta;

        /// <summary>The field at (x, 0, z) of waves that go down (direction 1) or up (−1).</summary>
        public Field Field(Complex tm, Complex te, int direction, double x, double z)
        {
            var (phase, iLambda) = (new Complex(0, k.X * x), new Complex(0, k.Length));
            (tm, te) = (tm * Complex.Exp(phase - direction * tmGamma * z), te * Complex.Exp(phase - direction * teGamma * z));
            var e = FieldVector.Along(k.Along, direction * K * tm) + FieldVector.Along(k.Across, te);
            var h = FieldVector.Along(k.Across, tm) - FieldVector.Along(k.Along, direction * N * te);
            return new(e with { Z = iLambda * tm / medium.EtaVertical }, h with { Z = -iLambda * te / medium.Zeta });
        }
    }
}
