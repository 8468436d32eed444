using System.Text;
using EmCluster.Formats;
using EmCluster.Surveys;

namespace EmCluster.Tests.Formats;

/// <summary>Small files of each format. An impedance of 30 + 40i mV/km/nT at 5 Hz is 100 Ω·m with a phase of 53.13°.</summary>
internal static class Samples
{
    public const double Phase = 53.13010235415598;

    public const string Edi = """
        >HEAD
          DATAID="A 1"
          LAT=47:30:00  LONG=-123:00:00
          ELEV=250
          EMPTY=1.0E+32
        >INFO
        >=DEFINEMEAS
        >HMEAS ID=1.001 CHTYPE=HX AZM=0
        >=MTSECT
        >FREQ //3
          5 20 20
        >ZROT //3
          0 0 0
        >ZXYR ROT=ZROT //3
          30 60 120
        >ZXYI ROT=ZROT //3
          40 80 160
        >ZXY.VAR ROT=ZROT //3
          2 0 1e32
        >ZYXR ROT=ZROT //3
          -30 1.000000e+032 NaN
        >ZYXI ROT=ZROT //3
          -40 1e32 ***
        >TXR.EXP //3
          0.1 0.2 0.3
        >TXI.EXP //3
          0.01 0.02 0.03
        >TXVAR.EXP //3
          0.0008 0 0
        >TYR.EXP //3
          -0.1 -0.2 -0.3
        >TYI.EXP //3
          0 0 0
        >END
        """;

    // Hx and Hy are uncorrelated with unit power; Ex = (30 + 40i) Hy with noise of power 100, Ey = −(30 + 40i) Hx and Hz = 0.25i Hx.
    public const string Spectra = """
        >HEAD
          DATAID=S
        >=DEFINEMEAS
        >HMEAS ID= 11.001 CHTYPE=HX
        >HMEAS ID= 12.001 CHTYPE=HY
        >HMEAS ID= 13.001 CHTYPE=HZ
        >EMEAS ID= 14.001 CHTYPE=EX
        >EMEAS ID= 15.001 CHTYPE=EY
        >=SPECTRASECT
          NCHAN=5
        //5
          11.001 12.001 13.001 14.001 15.001
        >SPECTRA FREQ= 5 ROTSPEC=10 AVGT=50 //25
            1   0   0.25    0     -40
            0   1   0       40    0
            0   0   0.0625  0     7.5
            0   30  0       2600  0
            -30 0   -10     0     2500
        >END
        """;

    public const string Xml = """
        <?xml version="1.0" encoding="UTF-8"?>
        <EM_TF>
          <Citation>Smith & Jones &amp; others</Citation>
          <Site>
            <Id>X1</Id>
            <Location><Latitude>47.5</Latitude><Longitude>237</Longitude><Elevation units="feet">1000</Elevation></Location>
            <Orientation angle_to_geographic_north="20">orthogonal</Orientation>
          </Site>
          <SignConvention>exp(+ i\omega t)</SignConvention>
          <SiteLayout><Magnetic name="Hx" orientation="9"/><Magnetic name="Hy" orientation="99"/></SiteLayout>
          <Data count="1">
            <Period value="0.2" units="secs">
              <Z units="[mV/km]/[nT]">
                <value input="HX" output="EY">-30 -40</value>
                <value output="Ex" input="Hy">30 40</value>
              </Z>
              <Z.VAR><value output="Ex" input="Hy">2</value></Z.VAR>
              <T><value output="Hz" input="Hx">0.1 0.2</value><value output="Hz" input="Hy">NaN NaN</value></T>
            </Period>
          </Data>
        </EM_TF>
        """;

    public const string LegacyAvg = """
        \ AMTAVG
        \$ ASPACE=  40.0m
        \$ XMTR  =     1.
        skp Station Freq  Comp Amps  Resistivity  Phase  %Rho  sPhz
        \-++------++----++---++----++-----------++-----++----++----+
         2  100.0   64    ExHy 5.0   1.2e+2     -5497.8   5.0  20.0  0.0e+0
         2  100.0   .5    ExHy 5.0   300          100.0   0.0   0.0  0.0e+0
         1  100.0   8     ExHy 5.0   9e9          100.0   0.0   0.0  0.0e+0
         2  150.0   64    ExHy 5.0   80               *   1.0   0.0  0.0e+0
        """;

    public const string KeywordAvg = """
        $Survey.Type=CSAMT
        $Line.Name="L 7"
        $Unit.Length=m
        $Unit.Phase=mrad
        $Tx.Type=Natural
        $Tx.Stn=20
        $Tx.Center=5000:1000:300 m
        $Tx.Length=1000
        $Tx.HPR=90,0,0
        $Rx.Stn=125
        $Rx.Length=50 m
        $Rx.Cmp=ExHy
        Z.mwgt,Z.pwgt,Freq,Z.mag,Z.phz,ARes.mag,SRes,Z.perr,ARes.%err
        1,  1,  5,  50,  785.4,  100,  55,  10,  4
        1,  0,  10, 50,  785.4,  50,   55,  10,  4
        0,  0,  20, 50,  785.4,  25,   55,  10,  4
        $Rx.Stn=175
        1,  1,  5,  50,  *,      70,   55,  *,   *
        """;

    public const string Stn =
        "\"\"\"dot\"\"\",\"\"\"e\"\"\",\"\"\"n\"\"\",\"\"\"h\"\"\"\n100,5000,9000,300\n150,5050,9000,310\n200,5100,9000,330\n";

    public const string Table = """
        station,line,x,y,z,azimuth,length,source,frequency,component,rho_a,rho_a_error,phase,phase_error,latitude,longitude
        a,1,100,200,-30,10,50,tx,5,xy,100,4,45,1.5,,
        a,1,100,200,-30,10,50,tx,10,yx,90,,-135,,,
        a,2,,,,,,,5,xx,0.5,0,,,47.5,-123
        """;

    public const string FieldTable = """
        source,receiver,frequency,x,y,height,ex_re,ex_im,hz_re,hz_im,hz_error
        coil,r1,900,10,20,30,,,1e-6,-2e-7,1e-9
        coil,r2,900,11,20,31,0.5,0.25,,,
        """;

    public static SurveyData Read(params (string Name, string Text)[] files) =>
        DataFiles.Read(InputFolder.Of(files.Select(file => InputFile.FromBytes(file.Name, Encoding.UTF8.GetBytes(file.Text)))), ["*"]);

    public static SurveyData Read(byte[] bytes) => DataFiles.Read(InputFolder.Of([InputFile.FromBytes("file", bytes)]), ["file"]);

    public static SurveyData Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    public static Station One(string text) => Read(text).Stations.Single();

    /// <summary>The sample with one change, which must apply.</summary>
    public static string With(this string sample, string old, string replacement)
    {
        Assert.Contains(old, sample, StringComparison.Ordinal);
        return sample.Replace(old, replacement, StringComparison.Ordinal);
    }

    public static void Says(IEnumerable<string> sentences, string words) =>
        Assert.Contains(sentences, sentence => sentence.Contains(words, StringComparison.Ordinal));

    public static void Refuses(string text, string words) => Says([Assert.Throws<InputException>(() => Read(text)).Message], words);

    public static void Near(double? expected, double? actual, double tolerance = 1e-8) =>
        Assert.Equal(expected ?? double.NaN, actual ?? double.NaN, tolerance * Math.Max(1, Math.Abs(expected ?? 0)));
}
