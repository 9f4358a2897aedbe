from fmu_units import Input, Output, Parameter, PythonUnit


class Peak(PythonUnit):
    gain: float = Parameter(1.0)
    u: float = Input(0.0, "g")
    y: float = Output(0.0, "g")

    def step(self, time, dt):
        self.y = max(self.y, self.gain * self.u)
